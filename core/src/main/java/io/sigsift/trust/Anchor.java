package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.site.Scope;
import io.sigsift.site.SiteState;
import java.io.Serializable;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A key that the user trusts as given, for the names that its group counts for.
 *
 * @param key the key
 * @param keyDigest the SHA-256 of the key as its file encodes it, which packets may name it by
 * @param keyName the NDN key name bound to it, as encoded components
 * @param certificateName the name of the NDN certificate that it came in
 * @param certificateDigest that certificate's implicit digest
 * @param source the file that it came from
 * @param notAfter the end of its certificate's validity, which only ever earns a warning
 * @param usage what its file says about its use on envelopes
 * @param objectName the name of the CCNx key object that it came in, as {@link Site#asKeyName}
 *     gives it
 * @param group its group in a {@link Scope}
 */
public record Anchor(
    VerificationKey key,
    byte[] keyDigest,
    @Nullable Bytes keyName,
    @Nullable Bytes certificateName,
    @Nullable Bytes certificateDigest,
    String source,
    @Nullable Instant notAfter,
    Usage usage,
    @Nullable Bytes objectName,
    int group)
    implements Serializable {

  /**
   * What a key's file adds for envelopes.
   *
   * @param id a hint
   * @param scheme the only one that it signs with
   * @param hash the only digest
   * @param certificate the X.509 certificate that it came in, which may make it an authority
   */
  public record Usage(
      @Nullable String id,
      @Nullable Scheme scheme,
      @Nullable Hash hash,
      byte @Nullable [] certificate)
      implements Serializable {
    public static final Usage ANY = new Usage(null, null, null, null);
  }

  /** One that is trusted everywhere, and came in no key object. */
  public Anchor(
      VerificationKey key,
      byte[] keyDigest,
      @Nullable Bytes keyName,
      @Nullable Bytes certificateName,
      @Nullable Bytes certificateDigest,
      String source,
      @Nullable Instant notAfter,
      Usage usage) {
    this(
        key,
        keyDigest,
        keyName,
        certificateName,
        certificateDigest,
        source,
        notAfter,
        usage,
        null,
        Scope.TRUSTED_EVERYWHERE);
  }

  /** A key with no name and no certificate. */
  public static Anchor bare(VerificationKey key, String source) {
    return new Anchor(key, key.fingerprint(), null, null, null, source, null, Usage.ANY);
  }

  /** The same key under another name, of which no certificate's bytes are known. */
  public Anchor named(Bytes name, @Nullable Bytes certificate) {
    return new Anchor(
        key, keyDigest, name, certificate, null, source, notAfter, usage, objectName, group);
  }

  /** The same key, which is no authority whatever its certificate says. */
  public Anchor asPlainKey() {
    return new Anchor(
        key,
        keyDigest,
        keyName,
        certificateName,
        certificateDigest,
        source,
        notAfter,
        new Usage(usage.id, usage.scheme, usage.hash, null),
        objectName,
        group);
  }

  public Anchor inGroup(int other) {
    return with(objectName, other);
  }

  public Anchor fromObject(Bytes name) {
    return with(name, group);
  }

  private Anchor with(@Nullable Bytes object, int inGroup) {
    return new Anchor(
        key,
        keyDigest,
        keyName,
        certificateName,
        certificateDigest,
        source,
        notAfter,
        usage,
        object,
        inGroup);
  }

  public boolean isDistrustedIn(SiteState site) {
    return site.distrusts(key, keyName != null ? keyName : objectName);
  }

  public boolean isTrustedEverywhere() {
    return group == Scope.TRUSTED_EVERYWHERE;
  }

  /** Whether it was given only to be distrusted. */
  public boolean isOnlyKnown() {
    return !Scope.WIDEST.includes(group);
  }
}
