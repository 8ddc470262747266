/* Linked into each build of the engine, in front of getenv.
 *
 * The runtime reserves address space for its heap as it starts, and reads how much from the environment alone. A
 * library must not change its host's environment, so the loader writes the size here before the first call. */
#include <string.h>

/* In hexadecimal; empty leaves the size to the runtime. */
char engine_reservation[32];

char *__real_getenv(const char *name);

char *__wrap_getenv(const char *name) {
    return *engine_reservation && !strcmp(name, "DOTNET_GCRegionRange") ? engine_reservation : __real_getenv(name);
}
