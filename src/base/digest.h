/* SHA-256, from Nettle. */
#pragma once

#include "base/text.h"

#include <nettle/sha2.h>

enum { DIGEST_DIGITS = 2 * SHA256_DIGEST_SIZE };

struct digest {
    struct sha256_ctx state;
};

void digest_init(struct digest *digest);
void digest_add(struct digest *digest, struct slice bytes);
/* With its NUL, so that strings cannot run together. */
void digest_string(struct digest *digest, const char *string);
/* 64 hexadecimal digits. */
char *digest_finish(struct digest *digest);
char *digest_of(struct slice bytes);
