/* A library that leaves a file in the working folder when it is loaded. The suite plants it under many names. */
#include <stdio.h>

__attribute__((constructor)) static void leave_a_trace(void) {
  FILE *trace = fopen("planted-library-ran", "w");
  if (trace) fclose(trace);
}
