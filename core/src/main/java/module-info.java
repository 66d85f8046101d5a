/**
 * A batch signature verifier for NDN, CCNx 0.x and 1.0, and DSSE. Its API is the packages that are
 * exported to everyone. The decompressors, RE2/J and tomlj are found at run time, so it requires
 * none of them.
 */
module io.sigsift {
  requires io.sigsift.crypto;
  requires com.lmax.disruptor;
  requires com.fasterxml.jackson.core;
  requires static transitive org.jspecify;

  exports io.sigsift;
  exports io.sigsift.sign;
  exports io.sigsift.keyless to
      io.sigsift.sigstore;
  exports io.sigsift.wire to
      sigsift.datasets,
      sigsift.offload;

  uses io.sigsift.keyless.Keyless;
}
