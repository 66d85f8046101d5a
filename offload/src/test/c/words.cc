// Uses the library from C++, and prints every number that has a word, for test-c to compare with the Java enums.
#include <cstdio>
#include <cstring>

#include "sigsift.h"

static void print(const char *kind, int number, const char *word) {
  if (std::strcmp(word, "unknown") != 0) std::printf("%s %s %d\n", kind, word, number);
}

int main() {
  // In C++ an enum holds only what fits in the bits of its largest value.
  for (int n = 0; n < 16; n++) print("verdict", n, sigsift_verdict_code(static_cast<sigsift_verdict>(n)));
  for (int n = 0; n < 256; n++) print("reason", n, sigsift_reason_code(static_cast<sigsift_reason>(n)));
}
