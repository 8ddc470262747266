/* Calls into the library that Ctrl-C can stop, and their errors. */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

#include "glue.h"

/* Often enough for Ctrl-C to feel immediate. The end of the work is noticed at once. */
enum { POLL_NANOSECONDS = 20000000, SECOND = 1000000000 };

typedef struct {
    work_function *work;
    void *arguments;
    void **made;
    tailindex_monitor *monitor;
    pthread_t thread;
    tailindex_code code;
    char message[2048];
} task;

static void raise_error(tailindex_code code, const char *message) {
    SEXP text = PROTECT(Rf_ScalarString(Rf_mkCharCE(message, CE_UTF8)));
    SEXP forked = PROTECT(Rf_ScalarLogical(code == TAILINDEX_FORKED));
    SEXP call = PROTECT(Rf_lang3(Rf_install("engine_error"), text, forked));
    SEXP package = PROTECT(Rf_mkString("tailindex"));
    Rf_eval(call, R_FindNamespace(package));
    UNPROTECT(4);
}

void must(tailindex_code code) {
    if (code != TAILINDEX_OK) raise_error(code, tailindex_message());
}

/* The library keeps a message for each thread, so it is copied here. */
static void *run_task(void *data) {
    task *job = data;
    job->code = job->work(job->arguments, job->monitor);
    if (job->code != TAILINDEX_OK) snprintf(job->message, sizeof job->message, "%s", tailindex_message());
    return NULL;
}

/* R's handlers of these signals are for its own thread. New threads, the engine's too, inherit the mask. */
static void start(task *job) {
    static const int handled_by_r[] = {SIGINT, SIGPROF, SIGCHLD, SIGUSR1, SIGUSR2};
    sigset_t blocked, before;
    sigemptyset(&blocked);
    for (size_t i = 0; i < sizeof handled_by_r / sizeof *handled_by_r; i++) sigaddset(&blocked, handled_by_r[i]);

    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    tailindex_code code = tailindex_monitor_create(&job->monitor);
    int refused = code == TAILINDEX_OK && pthread_create(&job->thread, NULL, run_task, job);
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    must(code);
    if (refused) {
        tailindex_free(job->monitor);
        raise_error(TAILINDEX_OUT_OF_MEMORY, "The system refused a thread for the engine.");
    }
}

static SEXP wait_for(void *data) {
    task *job = data;
    for (;;) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + POLL_NANOSECONDS) / SECOND;
        until.tv_nsec = (until.tv_nsec + POLL_NANOSECONDS) % SECOND;
        if (pthread_timedjoin_np(job->thread, NULL, &until) == 0) return R_NilValue;
        R_CheckUserInterrupt();
    }
}

/* The work uses R's memory, so it must have ended before R unwinds. */
static void finish(void *data, Rboolean interrupted) {
    task *job = data;
    if (interrupted) {
        tailindex_monitor_cancel(job->monitor);
        pthread_join(job->thread, NULL);
        if (job->made) tailindex_free(*job->made);
    }
    tailindex_free(job->monitor);
}

static void attempt(task *job) {
    SEXP continuation = PROTECT(R_MakeUnwindCont());
    start(job);
    R_UnwindProtect(wait_for, job, finish, job, continuation);
    UNPROTECT(1);
}

/* R does not see the engine's memory, so fits that are garbage may be what fills it. */
static void perform(task *job) {
    attempt(job);
    if (job->code == TAILINDEX_OUT_OF_MEMORY) {
        R_gc();
        attempt(job);
    }
    if (job->code != TAILINDEX_OK) raise_error(job->code, job->message);
}

void interruptibly(work_function *work, void *arguments) { perform(&(task){.work = work, .arguments = arguments}); }

static void release(SEXP handle) {
    if (R_ExternalPtrAddr(handle)) tailindex_free(R_ExternalPtrAddr(handle));
    R_ClearExternalPtr(handle);
}

SEXP make_handle(work_function *work, void *arguments, void **made) {
    SEXP handle = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    R_RegisterCFinalizer(handle, release);
    perform(&(task){.work = work, .arguments = arguments, .made = made});
    R_SetExternalPtrAddr(handle, *made);
    UNPROTECT(1);
    return handle;
}
