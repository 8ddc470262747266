/* However little address space the host has, a call succeeds or returns an error. Each trial is a fresh process. */
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "expect.h"

#define MB ((size_t)1 << 20)

static size_t mapped(void) {
    size_t pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    EXPECT(file && fscanf(file, "%zu", &pages) == 1 && !fclose(file));
    return pages * sysconf(_SC_PAGESIZE);
}

static void leave_room(size_t bytes) {
    struct rlimit limit;
    EXPECT(!getrlimit(RLIMIT_AS, &limit));
    limit.rlim_cur = mapped() + bytes;
    EXPECT(!setrlimit(RLIMIT_AS, &limit));
}

/* Indexes some copies of the simulated rows, and maps them on more threads than there may be room for. */
static tailindex_code work(size_t copies) {
    enum { POINTS = 5000 };
    static int32_t m[POINTS], k[POINTS];
    static uint8_t status[POINTS];
    static double values[5 * POINTS], y[200 * ROWS];
    tailindex_data data = simulated();
    for (size_t copy = 0; copy < copies; copy++) memcpy(y + copy * ROWS, data.response, ROWS * sizeof *y);
    data.rows *= copies, data.dimensions = 1, data.response = y, data.covariates = (const double *[]){y};

    tailindex_options options = {.size = sizeof options, .h = (double[]){9}, .h_count = 1, .k = 50, .threads = 16};
    tailindex_points points = {.size = sizeof points, .dimensions = 1, .grid = &(tailindex_axis){1, 2, POINTS, 0, 0}};
    tailindex_table table = {sizeof table, POINTS, 5, m, k, status, values, 0};
    tailindex_sample *sample;
    tailindex_plan *plan;
    tailindex_code code = tailindex_sample_create(&data, &sample);
    if (!code) code = tailindex_plan_estimate(sample, &options, &plan);
    if (!code) code = tailindex_run(plan, &points, &table, NULL);
    EXPECT(code || status[POINTS - 1] == TAILINDEX_STATUS_OK);
    return code;
}

static void little_room(size_t megabytes) {
    leave_room(megabytes * MB);
    tailindex_code code = work(1);
    if (megabytes >= 200) OK(code);
    if (megabytes <= 100) EXPECT(code != TAILINDEX_OK && *tailindex_message());
    if (megabytes != 40) return;
    EXPECT(code == TAILINDEX_OUT_OF_MEMORY && strstr(tailindex_message(), "ulimit -v"));
    leave_room(1000 * MB);
    OK(work(1));
}

static void a_bound(size_t by_environment) {
    const char *name;
    size_t before = mapped();
    REFUSED(tailindex_limit_memory(1000), "at least");
    if (by_environment) {
        setenv("TAILINDEX_MEMORY_MB", "1g", 1);
        REFUSED(tailindex_backend(&name), "'1g'");
        setenv("TAILINDEX_MEMORY_MB", "64", 1);
    } else {
        OK(tailindex_limit_memory(64 * MB));
    }
    OK(tailindex_backend(&name));
    EXPECT(mapped() - before < 200 * MB);
    FAILS(work(200), TAILINDEX_OUT_OF_MEMORY, "memory");
    OK(work(1));
    REFUSED(tailindex_limit_memory(64 * MB), "has started");
}

/* Small samples reach the very top of the heap, which one large request does not. */
static void filling_up(size_t megabytes) {
    tailindex_data data = simulated();
    tailindex_sample *sample;
    tailindex_code code;
    int made = 0;
    OK(tailindex_limit_memory(megabytes * MB));
    while ((code = tailindex_sample_create(&data, &sample)) == TAILINDEX_OK) made++;
    EXPECT(code == TAILINDEX_OUT_OF_MEMORY && made > 0);
}

static void in_child(void (*trial)(size_t), size_t argument) {
    int status;
    if (!fork()) trial(argument), exit(0);
    EXPECT(wait(&status) > 0);
    if (status) fprintf(stderr, "memory: the trial with %zu ended with status %d\n", argument, status), exit(1);
}

int main(void) {
    for (size_t megabytes = 0; megabytes <= 400; megabytes += 10) in_child(little_room, megabytes);
    for (size_t megabytes = 48; megabytes <= 128; megabytes += 16) in_child(filling_up, megabytes);
    in_child(a_bound, 0);
    in_child(a_bound, 1);
    puts("memory: passed");
}
