/** A batch signature verifier for NDN, CCNx and DSSE. Only the exported packages are its API. */
module io.sigsift {
  requires io.sigsift.crypto;
  requires com.lmax.disruptor;
  requires com.fasterxml.jackson.core;
  requires org.apache.commons.compress;
  requires com.github.luben.zstd_jni;
  requires org.tukaani.xz;
  requires re2j;
  requires static transitive org.jspecify;

  exports io.sigsift;
  exports io.sigsift.sign;
}
