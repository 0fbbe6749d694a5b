/*
 * Loads libdl when the .NET runtime starts, so that a fast launch, which ends before that, does not pay for it.
 *
 * Before glibc 2.34, dlopen and its relatives are in libdl. A file that is linked for those systems would have to load
 * libdl at every start, even on newer systems, where that library is empty. So link-old-glibc.sh sends the runtime's
 * calls here with `--wrap`. This file is C because C# cannot make a weak reference.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <unistd.h>

/* Each of these is null where the C library lacks it. The first is there from glibc 2.34, and the others until then. */
extern void *__real_dlsym(void *library, const char *name) __attribute__((weak));
extern void *__libc_dlopen_mode(const char *file, int mode) __attribute__((weak));
extern void *__libc_dlsym(void *library, const char *name) __attribute__((weak));

static int (*found_dladdr)(const void *address, Dl_info *info);
static int (*found_dlclose)(void *library);
static char *(*found_dlerror)(void);
static void *(*found_dlopen)(const char *file, int mode);
static void *(*found_dlsym)(void *library, const char *name);

static void *find_in_libdl(const char *name)
{
    void *libdl = __libc_dlopen_mode("libdl.so.2", RTLD_LAZY);
    return libdl == NULL ? NULL : __libc_dlsym(libdl, name);
}

static void *find(const char *name)
{
    static const char message[] = "goshim: cannot load libdl.so.2, which is a part of the system's C library\n";
    void *function = __real_dlsym != NULL ? __real_dlsym(RTLD_DEFAULT, name) : find_in_libdl(name);
    if (function == NULL) {
        (void)!write(STDERR_FILENO, message, sizeof message - 1);
        _exit(1);
    }
    return function;
}

/* 101 is the earliest priority that a program may use, so this runs before the runtime's own constructors. */
__attribute__((constructor(101))) static void find_all(void)
{
    found_dladdr = find("dladdr");
    found_dlclose = find("dlclose");
    found_dlerror = find("dlerror");
    found_dlopen = find("dlopen");
    found_dlsym = find("dlsym");
}

int __wrap_dladdr(const void *address, Dl_info *info) { return found_dladdr(address, info); }

int __wrap_dlclose(void *library) { return found_dlclose(library); }

char *__wrap_dlerror(void) { return found_dlerror(); }

void *__wrap_dlopen(const char *file, int mode) { return found_dlopen(file, mode); }

void *__wrap_dlsym(void *library, const char *name) { return found_dlsym(library, name); }
