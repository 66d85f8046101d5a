/** The cryptography behind sigsift. It has no public API of its own. */
module io.sigsift.crypto {
  requires org.conscrypt;
  requires static transitive org.jspecify;

  exports io.sigsift.crypto to
      io.sigsift;
  exports io.sigsift.crypto.check to
      io.sigsift,
      io.sigsift.sigstore;
  exports io.sigsift.crypto.key to
      io.sigsift,
      io.sigsift.sigstore;
  exports io.sigsift.crypto.provider to
      io.sigsift;
}
