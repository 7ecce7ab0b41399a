/* Why something could not be done, in words for the user. The core returns these; the front end prints. */
#pragma once

#include "base/text.h"

struct problem {
    const char *cause; /* NULL while all is well */
    const char *fix;   /* may be NULL */
};

/* Records a problem, and returns false so that a caller can return it in one statement. */
bool problem_set(struct problem *problem, const char *fix, const char *format, ...) PRINTF(3);
