/* The exit codes. Workflows depend on them. */
#pragma once

enum exit_status {
    EXIT_DECIDED = 0,
    EXIT_FINDINGS = 1,
    EXIT_USAGE = 2,     /* bad usage or bad config */
    EXIT_NO_RESULT = 3, /* the results could not be written, or --strict met unknown changes */
};
