/* libtailindex itself: loads the build of the engine that suits the processor, and forwards each call to it.
 *
 * The guard against fork is here too, because in a child merely entering the engine's runtime can hang.
 * The build script defines VERSION. */
#define _GNU_SOURCE
#include "levels.h"
#include "tailindex.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* Each function that the engine serves: its name, parameters and arguments. */
#define FUNCTIONS(F)                                                                                                  \
    F(backend, (const char **a), (a))                                                                                 \
    F(free, (void *a), (a))                                                                                           \
    F(sample_create, (const tailindex_data *a, tailindex_sample **b), (a, b))                                         \
    F(plan_estimate, (const tailindex_sample *a, const tailindex_options *b, tailindex_plan **c), (a, b, c))          \
    F(plan_path, (const tailindex_sample *a, const tailindex_options *b, tailindex_plan **c), (a, b, c))              \
    F(plan_check,                                                                                                     \
      (const tailindex_sample *a, const tailindex_options *b, const tailindex_check_options *c, tailindex_plan **d),  \
      (a, b, c, d))                                                                                                   \
    F(plan_columns, (const tailindex_plan *a, const char *const **b, size_t *c), (a, b, c))                           \
    F(plan_rounding, (const tailindex_plan *a, const char **b), (a, b))                                               \
    F(run_point, (const tailindex_plan *a, const double *b, size_t c, tailindex_table *d), (a, b, c, d))              \
    F(run, (const tailindex_plan *a, const tailindex_points *b, tailindex_table *c, tailindex_monitor *d),            \
      (a, b, c, d))                                                                                                   \
    F(monitor_create, (tailindex_monitor **a), (a))                                                                   \
    F(monitor_cancel, (tailindex_monitor *a), (a))                                                                    \
    F(monitor_progress, (const tailindex_monitor *a, double *b), (a, b))                                              \
    F(select,                                                                                                         \
      (const tailindex_sample *a, const tailindex_options *b, const tailindex_points *c,                              \
       const tailindex_candidates *d, tailindex_selection *e, tailindex_monitor *f),                                  \
      (a, b, c, d, e, f))                                                                                             \
    F(select_rho, (const tailindex_sample *a, const tailindex_options *b, double *c, tailindex_monitor *d),           \
      (a, b, c, d))                                                                                                   \
    F(select_grid, (const tailindex_sample *a, tailindex_axis *b, size_t c), (a, b, c))                               \
    F(plan_job,                                                                                                       \
      (const tailindex_sample *a, const tailindex_options *b, const tailindex_points *c, tailindex_job *d,            \
       tailindex_plan **e, tailindex_monitor *f),                                                                     \
      (a, b, c, d, e, f))                                                                                             \
    F(findings,                                                                                                       \
      (const tailindex_plan *a, const tailindex_points *b, tailindex_finding *c, size_t d, size_t *e,                 \
       tailindex_monitor *f),                                                                                         \
      (a, b, c, d, e, f))                                                                                             \
    F(plan_risk,                                                                                                      \
      (const tailindex_sample *a, const tailindex_risk_options *b, tailindex_plan **c, tailindex_monitor *d),         \
      (a, b, c, d))                                                                                                   \
    F(plan_record, (const tailindex_plan *a, tailindex_held_out *b, size_t c, size_t *d), (a, b, c, d))               \
    F(live_create, (const tailindex_data *a, size_t b, double c, tailindex_live **d), (a, b, c, d))                   \
    F(live_append, (tailindex_live *a, const double *b, size_t c, double d, const double *e), (a, b, c, d, e))        \
    F(live_append_many,                                                                                               \
      (tailindex_live *a, const double *const *b, size_t c, const double *d, const double *e, size_t f),              \
      (a, b, c, d, e, f))                                                                                             \
    F(live_advance, (tailindex_live *a, double b), (a, b))                                                            \
    F(live_rows, (const tailindex_live *a, double *b, size_t c, size_t *d), (a, b, c, d))                             \
    F(live_snapshot, (const tailindex_live *a, tailindex_sample **b, tailindex_monitor *c), (a, b, c))                \
    F(plan_live, (const tailindex_live *a, const tailindex_options *b, tailindex_plan **c), (a, b, c))                \
    F(plan_warm_up, (const tailindex_plan *a, size_t b), (a, b))                                                      \
    F(plan_column, (const tailindex_plan *a, const char *b, size_t *c), (a, b, c))                                    \
    F(restore_singles, (double *a, size_t b), (a, b))                                                                 \
    F(date_part, (const char *a, const char *b, const double *c, size_t d, double *e, double *f), (a, b, c, d, e, f))

#define DECLARE(name, parameters, arguments) static __typeof__(tailindex_##name) *engine_##name;
FUNCTIONS(DECLARE)

static _Thread_local char message[2048];
static char folder[PATH_MAX];
static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
static atomic_bool started;
static bool forked;
static size_t host_limit;

/* Below the least heap the runtime cannot start. Beside its heap it maps tables of about 1% of that, and a thread, for
 * which glibc takes 8 MB of stack and 64 MB for malloc. */
#define MB ((size_t)1 << 20)
static const size_t least_heap = 32 * MB, overhead = 96 * MB;

static void set_message(const char *text) { snprintf(message, sizeof message, "%s", text); }

#define FAIL(code, ...) (snprintf(message, sizeof message, __VA_ARGS__), code)

static void note_fork(void) { forked = true; }

/* Runs as the library is loaded, since a relative path means something else once the host changes directory. */
__attribute__((constructor)) static void find_folder(void) {
    Dl_info self;
    if (dladdr(levels, &self) && realpath(self.dli_fname, folder)) *strrchr(folder, '/') = '\0';
    else folder[0] = '\0';
}

static bool can_map(size_t bytes) {
    void *room = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return room != MAP_FAILED && !munmap(room, bytes);
}

/* The largest block of address space that is left under a limit, to the megabyte. */
static size_t room_under(size_t limit) {
    size_t fits = 0, fails = limit;
    while (fails - fits > MB) {
        size_t middle = fits + (fails - fits) / 2;
        *(can_map(middle) ? &fits : &fails) = middle;
    }
    return fits;
}

/* Settles the size of the heap, or 0 to leave it to the runtime, which aborts if it cannot have what it asks for. */
static tailindex_code choose_heap(size_t *heap) {
    const char *text = getenv("TAILINDEX_MEMORY_MB");
    *heap = host_limit;
    if (!*heap && text && *text) {
        char *end;
        unsigned long long megabytes = strtoull(text, &end, 10);
        if (*end || megabytes < least_heap / MB || megabytes > SIZE_MAX / 4 / MB) {
            return FAIL(TAILINDEX_INVALID, "TAILINDEX_MEMORY_MB must be a whole number of at least %zu, but is '%s'.",
                        least_heap / MB, text);
        }
        *heap = megabytes * MB;
    }

    /* Under a limit, the host keeps half of what is left. */
    struct rlimit limit;
    if (!*heap && !getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur != RLIM_INFINITY) {
        size_t room = room_under(limit.rlim_cur);
        *heap = room > overhead + 2 * least_heap ? (room - overhead) / 2 : least_heap;
    }
    *heap -= *heap % (4 * MB);
    if (!*heap || can_map(*heap + *heap / 32 + overhead)) return TAILINDEX_OK;
    return FAIL(TAILINDEX_OUT_OF_MEMORY, "The engine cannot reserve %zu MB of address space for its heap, and %zu MB "
                "beside it. Raise the limit (ulimit -v), or ask for less.", *heap / MB, (*heap / 32 + overhead) / MB);
}

static tailindex_code load(void) {
    const char *level = choose_level(message, sizeof message);
    if (!level) return TAILINDEX_UNAVAILABLE;

    char path[sizeof folder + 64];
    snprintf(path, sizeof path, "%s/libtailindex-%s.so", folder, level);
    void *engine = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    void (*start)(void (*)(const char *)) = engine ? dlsym(engine, "engine_start") : NULL;
    char *reservation = start ? dlsym(engine, "engine_reservation") : NULL;
#define BIND(name, parameters, arguments) && (engine_##name = dlsym(engine, "engine_" #name))
    if (!(reservation FUNCTIONS(BIND))) {
        return FAIL(TAILINDEX_UNAVAILABLE, "The engine cannot be loaded: %s", dlerror());
    }

    size_t heap;
    tailindex_code code = choose_heap(&heap);
    if (code) return code;
    if (heap) sprintf(reservation, "%zx", heap);

    pthread_atfork(NULL, NULL, note_fork);
    /* The runtime ignores SIGPIPE as it starts, but that choice is the host's. */
    struct sigaction on_broken_pipe;
    sigaction(SIGPIPE, NULL, &on_broken_pipe);
    start(set_message);
    sigaction(SIGPIPE, &on_broken_pipe, NULL);
    started = true;
    return TAILINDEX_OK;
}

/* A start that fails is tried again by the next call, since the host may have made room. */
static tailindex_code enter(void) {
    if (forked) {
        set_message("The engine cannot run after fork in a child of a process that has used it. Start processes "
                    "afresh (in Python, with the 'spawn' or 'forkserver' method), or fork before the first use.");
        return TAILINDEX_FORKED;
    }
    if (started) return TAILINDEX_OK;
    pthread_mutex_lock(&starting);
    tailindex_code code = started ? TAILINDEX_OK : load();
    pthread_mutex_unlock(&starting);
    return code;
}

#define FORWARD(name, parameters, arguments)                                                                          \
    tailindex_code tailindex_##name parameters {                                                                      \
        tailindex_code code = enter();                                                                                \
        return code ? code : engine_##name arguments;                                                                 \
    }
FUNCTIONS(FORWARD)

tailindex_code tailindex_limit_memory(size_t bytes) {
    if (bytes < least_heap || bytes > SIZE_MAX / 4) {
        return FAIL(TAILINDEX_INVALID, "The limit must be at least %zu bytes, but is %zu.", least_heap, bytes);
    }
    pthread_mutex_lock(&starting);
    bool late = started;
    if (!late) host_limit = bytes;
    pthread_mutex_unlock(&starting);
    return late ? FAIL(TAILINDEX_INVALID, "The engine has started; limit its memory before any other call.") : 0;
}

const char *tailindex_version(void) { return VERSION; }

const char *tailindex_message(void) { return message; }

const char *tailindex_status_name(int status) {
    static const char *const names[] = {
        "ok", "invalid_point", "too_few_points", "nonpositive_threshold", "tied_tail", "k_too_small", "far_from_data",
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : NULL;
}
