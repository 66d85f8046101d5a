package io.sigsift.dsse;

import io.sigsift.DsseVersion;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An envelope's possible signed bytes. They share its buffer, and each is hashed at most once. */
final class SignedBytes {
  private static final int HASHES = Hash.values().length;
  private static final int BARE = DsseVersion.values().length;

  private final Envelope envelope;
  private final @Nullable SignatureCheck[] checks = new SignatureCheck[(BARE + 1) * HASHES];

  SignedBytes(Envelope envelope) {
    this.envelope = envelope;
  }

  /** The check for an encoding, or for the payload alone. Its message holds until the next call. */
  SignatureCheck under(@Nullable DsseVersion version, Hash hash) {
    byte[] header =
        version == null
            ? new byte[0]
            : Pae.header(version, envelope.typeBytes, envelope.payloadTo - envelope.payloadFrom);
    int start = envelope.payloadFrom - header.length;
    System.arraycopy(header, 0, envelope.buffer, start, header.length);
    int slot = (version == null ? BARE : version.ordinal()) * HASHES + hash.ordinal();
    SignatureCheck check = checks[slot];
    if (check == null) {
      check = new SignatureCheck().message(envelope.buffer, start, envelope.payloadTo - start);
      checks[slot] = check;
    }
    return check;
  }

  byte[] digest(DsseVersion version, Hash hash, Hasher hasher) {
    SignatureCheck check = under(version, hash);
    check.hash = hash;
    check.digestWith(hasher);
    return Arrays.copyOf(check.digest, hash.length());
  }
}
