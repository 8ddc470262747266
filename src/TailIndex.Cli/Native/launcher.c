/* The native command itself: becomes the build in lib, beside it, that suits the processor. */
#define _GNU_SOURCE
#include "levels.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

int main(int count, char **arguments) {
    (void)count;
    char refusal[512];
    const char *level = choose_level(refusal, sizeof refusal);
    if (!level) {
        fprintf(stderr, "tailindex: %s\n", refusal);
        return 2;
    }

    /* The file itself, since the command is usually reached through a link on PATH. */
    char folder[PATH_MAX], path[PATH_MAX + 64];
    if (!realpath("/proc/self/exe", folder)) {
        fprintf(stderr, "tailindex: Cannot find its own folder through /proc/self/exe: %s.\n", strerror(errno));
        return 1;
    }
    *strrchr(folder, '/') = '\0';
    snprintf(path, sizeof path, "%s/lib/tailindex.%s", folder, level);

    arguments[0] = path;
    execv(path, arguments);
    fprintf(stderr, "tailindex: Cannot run %s: %s. Keep the command beside its folder lib, and put a link on PATH.\n",
            path, strerror(errno));
    return 1;
}
