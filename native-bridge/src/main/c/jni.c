/*
 * The native methods of io.sigsift.crypto.Kernel. This file is built without vector extensions, so that it can
 * ask the processor first. Arrays are copied, which checks their lengths and pins nothing.
 */
#include <jni.h>
#include <stdlib.h>

#include "kernel.h"

#define METHOD(type, name) JNIEXPORT type JNICALL Java_io_sigsift_crypto_simd_Kernel_##name
#define UNUSED_JNI JNIEnv *env __attribute__((unused)), jclass kernel __attribute__((unused))

/* Numbered by Kernel, and within each by KernelAlgorithm. */
#define ALL(prefix, variant) \
  prefix p256_##variant, prefix ed25519_##variant, prefix rsa2048_##variant, prefix rsa3072_##variant, prefix rsa4096_##variant

extern const algorithm ALL(, portable);

#ifdef __x86_64__

#include <xmmintrin.h>

extern const algorithm ALL(, avx2), ALL(, ifma);
static const algorithm *const ALGORITHMS[] = {ALL(&, portable), ALL(&, avx2), ALL(&, ifma)};

/* The AVX2 lanes need rounding toward zero, and Java must get its own mode back. */
#define IN_KERNEL(call)                                              \
  do {                                                               \
    unsigned mode = _mm_getcsr();                                    \
    _mm_setcsr(mode | _MM_ROUND_TOWARD_ZERO | _MM_MASK_INEXACT);     \
    call;                                                            \
    _mm_setcsr(mode);                                                \
  } while (0)

METHOD(jboolean, runsHere)(UNUSED_JNI, jint kernel_number) {
  __builtin_cpu_init();
  if (kernel_number == 2) return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512ifma");
  return kernel_number == 0 || (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
}

#else

static const algorithm *const ALGORITHMS[] = {ALL(&, portable)};

#define IN_KERNEL(call) call

METHOD(jboolean, runsHere)(UNUSED_JNI, jint kernel_number) { return kernel_number == 0; }

#endif

METHOD(jboolean, start)(UNUSED_JNI, jint which) {
  bool started;
  IN_KERNEL(started = ALGORITHMS[which]->start());
  return started;
}

METHOD(jint, lanes)(UNUSED_JNI, jint which) { return (jint)ALGORITHMS[which]->lanes; }

METHOD(jlong, tableBytes)(UNUSED_JNI, jint which) { return (jlong)ALGORITHMS[which]->table_bytes; }

METHOD(jlong, prepare)(UNUSED_JNI, jint which, jbyteArray key) {
  const algorithm *chosen = ALGORITHMS[which];
  jbyte bytes[1024];
  (*env)->GetByteArrayRegion(env, key, 0, (jsize)chosen->key_bytes, bytes);
  void *table = (*env)->ExceptionCheck(env) ? NULL : aligned_alloc(64, chosen->table_bytes);
  bool prepared = false;
  if (table != NULL) IN_KERNEL(prepared = chosen->prepare(table, (const uint8_t *)bytes));
  if (!prepared) free(table);
  return prepared ? (jlong)(intptr_t)table : 0;
}

METHOD(void, release)(UNUSED_JNI, jlong table) { free((void *)(intptr_t)table); }

/* Returns false if it judged nothing. */
METHOD(jboolean, verify)(UNUSED_JNI, jint which, jlongArray tables, jbyteArray jobs, jint count, jbooleanArray accepted) {
  const algorithm *chosen = ALGORITHMS[which];
  jlong handles[MAX_BATCH];
  const void *pointers[MAX_BATCH];
  uint8_t answers[MAX_BATCH];
  uint8_t *copy = count < 1 || count > MAX_BATCH ? NULL : malloc((size_t)count * chosen->job_bytes);
  if (copy == NULL) return JNI_FALSE;
  (*env)->GetLongArrayRegion(env, tables, 0, count, handles);
  if (!(*env)->ExceptionCheck(env)) (*env)->GetByteArrayRegion(env, jobs, 0, count * (jsize)chosen->job_bytes, (jbyte *)copy);
  bool copied = !(*env)->ExceptionCheck(env);
  if (copied) {
    for (jint i = 0; i < count; i++) pointers[i] = (const void *)(intptr_t)handles[i];
    IN_KERNEL(chosen->verify(pointers, copy, (size_t)count, answers));
    (*env)->SetBooleanArrayRegion(env, accepted, 0, count, answers);
  }
  free(copy);
  return copied;
}

METHOD(void, probe)(UNUSED_JNI, jint which, jint operation, jlongArray first, jlongArray second) {
  jlong a[160 * 8], b[160 * 8];
  jsize words = (jsize)(ALGORITHMS[which]->probe_limbs * ALGORITHMS[which]->lanes);
  (*env)->GetLongArrayRegion(env, first, 0, words, a);
  if (!(*env)->ExceptionCheck(env)) (*env)->GetLongArrayRegion(env, second, 0, words, b);
  if ((*env)->ExceptionCheck(env)) return;
  IN_KERNEL(ALGORITHMS[which]->probe(operation, (uint64_t *)a, (const uint64_t *)b));
  (*env)->SetLongArrayRegion(env, first, 0, words, a);
}
