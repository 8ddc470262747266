// A stand-in for NVIDIA's driver, with the functions that ILGPU calls. Like the real one it runs nothing of a stream
// until it must, hands out memory that is not cleared, and keeps reporting a kernel's failure from then on.
// StandInDriver.cs builds and steers it.
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SUCCESS = 0, INVALID_VALUE = 1, OUT_OF_MEMORY = 2, INVALID_PTX = 218, LAUNCH_FAILED = 719 };

// The same fields as Card in StandInDriver.cs.
struct {
    int64_t memory, taken_by_others, launches_until_failure;
    int32_t devices, integrated;
} card;

// kernel.c exports this.
typedef struct {
    const char *name;
    size_t parameter_bytes;
    void (*run)(char *parameters, int groups, int group_size, int64_t counts[3]);
} Kernel;

Kernel *(*assemble)(const char *ptx);
void (*report)(const char *name, int64_t threads, int64_t counts[3]);
atomic_int failure;
static atomic_llong allocated;

// A launch if it has a kernel, and otherwise a copy.
typedef struct Work {
    struct Work *next;
    Kernel *kernel;
    int groups, group_size;
    void *to;
    const void *from;
    size_t bytes;
    char parameters[] __attribute__((aligned(16)));
} Work;

typedef struct {
    Work *first, *last;
} Stream;

static void perform(Work *work) {
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    if (work->kernel) {
        pthread_mutex_lock(&turn);
        if (card.launches_until_failure-- == 0) failure = LAUNCH_FAILED;
        pthread_mutex_unlock(&turn);
    }
    if (!failure && work->kernel) {
        int64_t counts[3] = {0};
        work->kernel->run(work->parameters, work->groups, work->group_size, counts);
        report(work->kernel->name, (int64_t)work->groups * work->group_size, counts);
    } else if (!failure) {
        memcpy(work->to, work->from, work->bytes);
    }
    free(work);
}

static int enqueue(Stream *stream, Work *work) {
    if (!stream) perform(work);
    else if (stream->first) stream->last = stream->last->next = work;
    else stream->first = stream->last = work;
    return failure;
}

int cuStreamCreate(Stream **stream, int flags) {
    *stream = calloc(1, sizeof(Stream));
    return failure;
}

int cuStreamSynchronize(Stream *stream) {
    while (stream && stream->first) {
        Work *work = stream->first;
        stream->first = work->next;
        perform(work);
    }
    return failure;
}

// Only the collector destroys streams, and by then their buffers may be gone.
int cuStreamDestroy_v2(Stream *stream) {
    for (Work *work = stream->first, *next; work; work = next) {
        next = work->next;
        free(work);
    }
    free(stream);
    return failure;
}

int cuMemcpyAsync(void *to, const void *from, size_t bytes, Stream *stream) {
    Work *work = malloc(sizeof(Work));
    *work = (Work){.to = to, .from = from, .bytes = bytes};
    return enqueue(stream, work);
}

// ILGPU passes the parameters as one buffer: extra is {1, the buffer, 2, the address of its size, 0}.
int cuLaunchKernel(Kernel *kernel, int groups, int groups_y, int groups_z, int group_size, int size_y, int size_z,
                   int shared_bytes, Stream *stream, void **unpacked, void **extra) {
    size_t bytes = *(size_t *)extra[3];
    if (groups < 1 || group_size % 32 || groups_y * groups_z * size_y * size_z != 1) return INVALID_VALUE;
    if (bytes != kernel->parameter_bytes || bytes > 4096) return INVALID_VALUE;
    Work *work = malloc(sizeof(Work) + bytes);
    *work = (Work){.kernel = kernel, .groups = groups, .group_size = group_size};
    memcpy(work->parameters, extra[1], bytes);
    return enqueue(stream, work);
}

int cuModuleLoadDataEx(Kernel **module, const char *ptx, int count, int *options, void **values) {
    return failure ? failure : (*module = assemble(ptx)) ? SUCCESS : INVALID_PTX;
}

int cuModuleGetFunction(Kernel **function, Kernel *module, const char *name) {
    *function = module;
    return strcmp(name, module->name) ? INVALID_VALUE : failure;
}

int cuMemGetInfo_v2(int64_t *available, int64_t *total) {
    *total = card.memory;
    *available = card.memory - card.taken_by_others - allocated;
    return failure;
}

// Memory is aligned as a card's is, and its size is kept in the gap before it.
enum { ALIGNMENT = 256 };

int cuMemAlloc_v2(char **memory, int64_t bytes) {
    if (failure) return failure;
    if (bytes > card.memory - card.taken_by_others - allocated) return OUT_OF_MEMORY;
    if (posix_memalign((void **)memory, ALIGNMENT, bytes + ALIGNMENT)) return OUT_OF_MEMORY;
    allocated += *(int64_t *)*memory = bytes;
    memset(*memory += ALIGNMENT, 0xA5, bytes);
    return SUCCESS;
}

// A real context takes memory too, so a full card cannot even be opened.
int cuCtxCreate_v2(void **context, int flags, int device) {
    int result = failure ? failure : card.taken_by_others >= card.memory ? OUT_OF_MEMORY : SUCCESS;
    *context = result ? NULL : &card;
    return result;
}

int cuMemFree_v2(char *memory) {
    if (!memory) return failure;
    allocated -= *(int64_t *)(memory - ALIGNMENT);
    free(memory - ALIGNMENT);
    return failure;
}

int cuDeviceGetAttribute(int *value, int attribute, int device) {
    switch (attribute) {
    case 1: case 2: case 3: case 39: *value = 1024; break; // threads in a block or a multiprocessor
    case 4: *value = 64; break;                            // the depth of a block
    case 5: *value = INT32_MAX; break;                     // the sides of a grid
    case 6: case 7: *value = 65535; break;
    case 8: case 9: case 81: *value = 48 << 10; break;     // shared and constant memory
    case 10: *value = 32; break;                           // a warp
    case 16: *value = 28; break;                           // multiprocessors
    case 18: *value = card.integrated; break;
    case 19: case 41: case 91: *value = 1; break;          // host memory can be mapped
    case 75: *value = 8; break;                            // compute capability 8.6
    case 76: *value = 6; break;
    default: *value = 0;
    }
    return SUCCESS;
}

int cuGetErrorString(int error, const char **text) {
    *text = error == OUT_OF_MEMORY ? "out of memory"
        : error == LAUNCH_FAILED ? "unspecified launch failure"
        : error == INVALID_PTX ? "a PTX JIT compilation failed" : "invalid argument";
    return SUCCESS;
}

int cuInit(int flags) { return SUCCESS; }
int cuDriverGetVersion(int *version) { *version = 12040; return SUCCESS; }
int cuDeviceGetCount(int *count) { *count = card.devices; return SUCCESS; }
int cuDeviceGet(int *device, int ordinal) { *device = ordinal; return SUCCESS; }
int cuDeviceGetName(char *name, int length, int device) { snprintf(name, length, "Stand-in"); return SUCCESS; }
int cuDeviceTotalMem_v2(int64_t *bytes, int device) { *bytes = card.memory; return SUCCESS; }
int cuCtxDestroy_v2(void *context) { return SUCCESS; }
int cuCtxSetCurrent(void *context) { return context ? failure : SUCCESS; }
int cuCtxSynchronize(void) { return failure; }
int cuCtxGetCacheConfig(int *config) { *config = 0; return failure; }
int cuCtxGetSharedMemConfig(int *config) { *config = 0; return failure; }
int cuModuleUnload(Kernel *module) { return failure; }
int cuMemHostRegister_v2(void *memory, size_t bytes, int flags) { return failure; }
int cuMemHostUnregister(void *memory) { return failure; }
int cuMemHostGetDevicePointer_v2(void **mapped, void *memory, int flags) { *mapped = memory; return failure; }
