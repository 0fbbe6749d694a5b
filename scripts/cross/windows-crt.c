/*
 * The small part of Microsoft's static C runtime (libcmt and libcpmt) that a NativeAOT program needs.
 * FOR TESTS ONLY: the stack cookie is a constant and is never checked, so never release a file that is linked with this.
 */
typedef void (*initializer)(void);
typedef unsigned long long address;

/* From ucrtbase.dll, and from the program. */
void exit(int);
void abort(void);
int _crt_atexit(initializer);
int _configure_wide_argv(int);
int _initialize_wide_environment(void);
int *__p___argc(void);
void ***__p___wargv(void);
void _set_app_type(int);
int wmain(int, void **);

#define IN_SECTION(name) __attribute__((section(name), used, aligned(8)))

/* The linker sorts sections by name, so each pair of these surrounds one list of initializers. */
IN_SECTION(".CRT$XIA") initializer const c_initializers_start = 0;
IN_SECTION(".CRT$XIZ") initializer const c_initializers_end = 0;
IN_SECTION(".CRT$XCA") initializer const cpp_initializers_start = 0;
IN_SECTION(".CRT$XCZ") initializer const cpp_initializers_end = 0;
IN_SECTION(".CRT$XDA") initializer const thread_initializers_start = 0;
IN_SECTION(".CRT$XDZ") initializer const thread_initializers_end = 0;
IN_SECTION(".CRT$XLA") initializer const tls_callbacks_start = 0;
IN_SECTION(".CRT$XLZ") initializer const tls_callbacks_end = 0;

static void run_all(initializer const volatile *next, initializer const volatile *end) {
  /* Hides from the compiler that the two ends are separate objects. */
  __asm__("" : "+r"(next), "+r"(end));
  for (; next < end; next++) {
    if (*next) (*next)();
  }
}

/* Thread-local storage. */
unsigned _tls_index;
IN_SECTION(".tls") char _tls_start = 0;
IN_SECTION(".tls$ZZZ") char _tls_end = 0;
IN_SECTION(".tls$") char __tls_guard = 0;

void __dyn_tls_on_demand_init(void) {
  char **blocks;
  __asm__("movq %%gs:0x58,%0" : "=r"(blocks));
  char *is_initialized = blocks[_tls_index] + ((address)&__tls_guard - (address)&_tls_start);
  if (*is_initialized) return;
  *is_initialized = 1;
  run_all(&thread_initializers_start, &thread_initializers_end);
}

void __dyn_tls_init(void *module, unsigned reason, void *reserved) {
  const unsigned thread_attach = 2;
  if (reason == thread_attach) __dyn_tls_on_demand_init();
}

IN_SECTION(".CRT$XLC") initializer const tls_callback = (initializer)__dyn_tls_init;

const struct {
  void *start, *end, *index;
  const void *callbacks;
  unsigned zero_fill, flags;
} _tls_used = {&_tls_start, &_tls_end, &_tls_index, &tls_callback, 0, 0};

/* Names that code from Microsoft's compiler refers to. */
int _fltused;
int __isa_available;
address __security_cookie = 0x2B992DDFA232;
int atexit(initializer function) { return _crt_atexit(function); }
int __GSHandlerCheck(void) { return 1; }
void __report_rangecheckfailure(void) { abort(); }

void wmainCRTStartup(void) {
  const int console_program = 1;
  const int unexpanded_arguments = 1;
  _set_app_type(console_program);
  _configure_wide_argv(unexpanded_arguments);
  _initialize_wide_environment();
  run_all(&c_initializers_start, &c_initializers_end);
  run_all(&cpp_initializers_start, &cpp_initializers_end);
  __dyn_tls_on_demand_init();
  exit(wmain(*__p___argc(), *__p___wargv()));
}

/* Symbols that C cannot spell, or whose calling convention it cannot express. */
#define ALIAS(name, target) ".globl \"" name "\"\n\"" name "\": jmp " target "\n"
__asm__(".text\n"
        ".globl __security_check_cookie\n"
        "__security_check_cookie: ret\n"
        "dispatch: jmp *%rax\n"
        /* C++'s new, new[], delete and delete[]. */
        ALIAS("??2@YAPEAX_KAEBUnothrow_t@std@@@Z", "malloc")
        ALIAS("??_U@YAPEAX_KAEBUnothrow_t@std@@@Z", "malloc")
        ALIAS("??3@YAXPEAX_K@Z", "free")
        ALIAS("??_V@YAXPEAX@Z", "free")
        ALIAS("open", "_open")
        ALIAS("close", "_close")
        ALIAS("read", "_read")
        ALIAS("write", "_write")
        ".data\n"
        ".balign 8\n"
        ".globl __guard_dispatch_icall_fptr\n"
        "__guard_dispatch_icall_fptr: .quad dispatch\n"
        /* std::nothrow. */
        ".globl \"?nothrow@std@@3Unothrow_t@1@B\"\n"
        "\"?nothrow@std@@3Unothrow_t@1@B\": .byte 0\n"
        ".text\n");
