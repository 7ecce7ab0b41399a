/* A package.json. */
#include "support/manifests.h"

SEEDS(
    SEED("{\"name\": \"app\", \"dependencies\": {\"@x/lib\": \"workspace:*\", \"a\": \"npm:@x/lib@1\"},"
         "\"devDependencies\": {\"b\": \"file:../lib\", \"c\": \"link:../shared\", \"d\": \"workspace:lib\"},"
         "\"peerDependencies\": null}"));

bool fuzz(struct text *input) {
    static const struct sample samples[] = {
        {"app/package.json", NULL},
        {"lib/package.json", "{\"name\": \"@x/lib\", \"dependencies\": {\"app\": \"1\"}}"},
    };
    return fuzz_manifests(&npm_reader, samples, COUNT(samples), input);
}
