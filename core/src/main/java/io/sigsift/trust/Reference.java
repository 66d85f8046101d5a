package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.site.SiteState;
import io.sigsift.wire.NameUri;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a key locator asks for.
 *
 * @param keys the {@link Handles} of the keys that it may mean, the likeliest first
 * @param roles the handles of the roles that may answer it
 * @param prefix what the name of the signer's certificate must start with, if that matters
 * @param certificate the identity of the one certificate that it names, whose whole name the prefix
 *     then is
 * @param nameBound whether names carry rights under its policy, so that an anchor answers only to
 *     its own
 */
public record Reference(
    List<Bytes> keys,
    List<Bytes> roles,
    @Nullable Bytes prefix,
    @Nullable Bytes certificate,
    boolean nameBound) {
  private static final int OVERHEAD_BYTES = 80;
  private static final int HANDLE_BYTES = 48;

  /** Any certificate of the key will do. */
  public static Reference toKey(Bytes handle) {
    return toKey(handle, false);
  }

  public static Reference toKey(Bytes handle, boolean nameBound) {
    List<Bytes> handles = List.of(handle);
    return new Reference(handles, handles, null, null, nameBound);
  }

  // A record's own would generate classes when first used, which slows every start.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Reference that
        && nameBound == that.nameBound
        && keys.equals(that.keys)
        && roles.equals(that.roles)
        && Objects.equals(prefix, that.prefix)
        && Objects.equals(certificate, that.certificate);
  }

  @Override
  public int hashCode() {
    return Objects.hash(keys, roles, prefix, certificate);
  }

  /** Whether it names its key by a name that is distrusted. */
  boolean isDistrustedIn(SiteState site) {
    byte[] name = keys.get(0).array();
    return Handles.isName(keys.get(0))
        && site.distrustsName(NameUri.NOTATION, name, 0, name.length);
  }

  /** The handles under which a role that answers it may yet appear. */
  List<Bytes> awaited() {
    if (certificate != null) {
      return List.of(Handles.ofCertificate(certificate));
    }
    return prefix == null ? roles : Stream.concat(roles.stream(), Stream.of(prefix)).toList();
  }

  /** Whether a certificate answers it. What is not known of an anchor's is not held against it. */
  boolean admits(@Nullable Bytes name, @Nullable Bytes identity) {
    return (certificate == null || identity == null || certificate.equals(identity))
        && (prefix == null
            || name == null
            || (certificate != null ? name.equals(prefix) : name.startsWith(prefix)));
  }

  long weight() {
    return OVERHEAD_BYTES
        + Stream.of(
                keys.stream(),
                roles.stream(),
                Stream.ofNullable(prefix),
                Stream.ofNullable(certificate))
            .flatMap(handles -> handles)
            .distinct()
            .mapToLong(handle -> HANDLE_BYTES + handle.array().length)
            .sum();
  }
}
