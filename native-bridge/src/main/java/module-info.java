/** The cryptography behind sigsift. It has no public API of its own. */
module io.sigsift.crypto {
  requires org.conscrypt;
  requires static transitive org.jspecify;

  exports io.sigsift.crypto to
      io.sigsift;
}
