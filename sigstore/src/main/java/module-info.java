/**
 * Keyless verification of Sigstore bundles. It has no API of its own: the library finds it as a
 * service.
 */
module io.sigsift.sigstore {
  requires io.sigsift;
  requires io.sigsift.crypto;

  provides io.sigsift.keyless.Keyless with
      io.sigsift.sigstore.Sigstore;
}
