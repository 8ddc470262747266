// Runs one kernel, and counts its instructions as warps would issue them. PtxTranslator.cs puts these in front:
// NAME, PARAMETER_BYTES, BLOCKS, and for each basic block its instructions (all_of) and those on doubles (fp64_of).
// It appends the body of thread().
#include <math.h>
#include <stddef.h>
#include <stdint.h>

typedef uint8_t b8, u8;
typedef uint16_t b16, u16;
typedef uint32_t b32, u32;
typedef uint64_t b64, u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;
typedef float f32;
typedef double f64;
typedef _Bool pred;

#define F32(bits) ((union { u32 from; f32 to; }){bits}.to)
#define F64(bits) ((union { u64 from; f64 to; }){bits}.to)

static void thread(char *parameters, u32 *restrict trips, b32 r_ctaid_x, b32 r_ntid_x, b32 r_tid_x);

// A warp issues a block as often as its busiest thread enters it. Threads run from last to first, so that none can
// lean on an earlier one. The counts are: all instructions, those on doubles, and all those of the longest warp.
static void run(char *parameters, int groups, int group_size, int64_t counts[3]) {
    for (int64_t first = (int64_t)groups * group_size - 32; first >= 0; first -= 32) {
        u32 most[BLOCKS] = {0};
        for (int lane = 31; lane >= 0; lane--) {
            u32 trips[BLOCKS] = {0};
            thread(parameters, trips, first / group_size, group_size, first % group_size + lane);
            for (int block = 0; block < BLOCKS; block++)
                most[block] = trips[block] > most[block] ? trips[block] : most[block];
        }
        int64_t all = 0;
        for (int block = 0; block < BLOCKS; block++) {
            all += (int64_t)most[block] * all_of[block];
            counts[1] += (int64_t)most[block] * fp64_of[block];
        }
        counts[0] += all;
        if (all > counts[2]) counts[2] = all;
    }
}

struct {
    const char *name;
    size_t parameter_bytes;
    void (*run)(char *, int, int, int64_t[3]);
} kernel = {NAME, PARAMETER_BYTES, run};

static void thread(char *parameters, u32 *restrict trips, b32 r_ctaid_x, b32 r_ntid_x, b32 r_tid_x)
