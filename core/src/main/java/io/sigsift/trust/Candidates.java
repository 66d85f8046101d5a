package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.site.Scope;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a packet's key reference may mean, those with a chain first.
 *
 * @param reference what the packet asked for
 * @param keys the keys to try
 * @param bound whether an option binds the reference, so that no other key can come
 * @param truncated whether a limit left out others that might have matched
 * @param settled false while the rest of the input may hold more
 * @param limited the anchors that it names and that are not trusted everywhere
 * @param breaks for each key, why it has no chain, once the one worker that uses them has asked
 * @param suspects likewise, whether any of its certificates lead up to a distrusted key
 */
public record Candidates(
    Reference reference,
    List<Candidate> keys,
    boolean bound,
    boolean truncated,
    boolean settled,
    List<Role> limited,
    Map<KnownKey, Reason> breaks,
    Map<KnownKey, Boolean> suspects) {
  private static final int CANDIDATE_BYTES = 80;

  /**
   * One key.
   *
   * @param key the key
   * @param roles those of its roles that answer the reference
   * @param since the moment at which the reference first led to it
   * @param hearsay whether it is an anchor that only some certificate gives this name, which anyone
   *     can do
   */
  public record Candidate(KnownKey key, List<Role> roles, long since, boolean hearsay) {}

  /** The key under which a signature most likely matches. */
  public @Nullable VerificationKey likeliest() {
    VerificationKey key = keys.isEmpty() ? null : keys.get(0).key().key();
    return key == null || key.type() == KeyType.UNSUPPORTED ? null : key;
  }

  /** Within its scope, an anchor binds its name as one that is trusted everywhere does. */
  boolean admits(Candidate candidate, Scope scope) {
    boolean taken = false;
    for (int i = 0; i < limited.size() && candidate.key().anchor() == null; i++) {
      Role anchor = limited.get(i);
      if (anchor.key().key().equals(candidate.key().key())) {
        return true;
      }
      taken |= anchor.isAnchorIn(scope);
    }
    return !taken || bound;
  }

  /** What it keeps alive, if the ring lets its strangers go. */
  long weight() {
    long weight = reference.weight();
    for (Candidate candidate : keys) {
      Bytes name = candidate.key().name();
      weight += CANDIDATE_BYTES + (long) Long.BYTES * candidate.roles().size();
      weight +=
          candidate.roles().isEmpty()
              ? candidate.key().key().weight() + (name == null ? 0 : name.array().length)
              : 0;
    }
    return weight;
  }
}
