package io.sigsift.ccnx;

/**
 * The options that bear on CCNx objects.
 *
 * @param followChains whether a key object passes trust on to the key that it holds
 * @param refuseSha1 whether a signature or tree that uses SHA-1 is untrusted
 */
public record CcnxRules(boolean followChains, boolean refuseSha1) {}
