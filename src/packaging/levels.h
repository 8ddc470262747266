/* Code compiled ahead of time cannot widen its vectors at run time, so the C library and the native command each have a
 * build for every level of processor, and choose here. The build script defines BUILT, as in "baseline v3 v4". */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

static const char *const levels[] = {"baseline", "v3", "v4"};

/* The index in levels of the best that the processor and the operating system support. */
static int supported_level(void) {
#ifdef __x86_64__
    unsigned a, b, basic = 0, extended = 0, d, needed = bit_POPCNT | bit_MOVBE | bit_F16C | bit_FMA;
    __builtin_cpu_init();
    __get_cpuid(1, &a, &b, &basic, &d);
    __get_cpuid(0x80000001, &a, &b, &extended, &d);
    bool v3 = (basic & needed) == needed && (extended & bit_LZCNT) && __builtin_cpu_supports("avx2") &&
              __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    bool v4 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
              __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
              __builtin_cpu_supports("avx512vl");
    return !v3 ? 0 : v4 ? 2 : 1;
#else
    return 0;
#endif
}

/* The best usable level, or the one that TAILINDEX_CPU names if that is usable; otherwise null, and the reason. */
static const char *choose_level(char *refusal, size_t size) {
    const char *wanted = getenv("TAILINDEX_CPU");
    if (!wanted) wanted = "";
    int supported = supported_level();
    for (int i = supported; i >= 0; i--) {
        if (strstr(BUILT, levels[i]) && (!*wanted || !strcmp(wanted, levels[i]))) return levels[i];
    }
    snprintf(refusal, size, "No build of the engine fits: TAILINDEX_CPU is '%s', this processor supports up to %s, "
             "and the builds are: %s.", wanted, levels[supported], BUILT);
    return NULL;
}
