package io.sigsift.spark;

import io.sigsift.Input;
import io.sigsift.Session;
import io.sigsift.Verifier;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * What every task needs. It is broadcast, so the tasks of one executor share its chains and caches.
 */
final class Plan implements Serializable {
  private static final System.Logger LOG = System.getLogger("io.sigsift");

  final Verifier verifier;
  private final SerializableConfiguration hadoop;
  private final boolean strict;
  private transient @Nullable Session session;

  Plan(Verifier verifier, SerializableConfiguration hadoop, boolean strict) {
    this.verifier = verifier;
    this.hadoop = hadoop;
    this.strict = strict;
  }

  Plan with(List<byte[]> certificates) {
    return new Plan(verifier.withCertificates(certificates), hadoop, strict);
  }

  /**
   * This machine's session. Replay rules need the Interests of all machines, so they come later.
   */
  synchronized Session session() {
    if (session == null) {
      session = verifier.open(Session.Mode.DEFERRED_REPLAY);
      session.keepPackets(result -> false);
    }
    return session;
  }

  Input input(String file) {
    Path path = new Path(file);
    return Input.of(file, () -> path.getFileSystem(hadoop.value()).open(path));
  }

  /** Nothing that went unchecked stays silent. */
  void report(String where, List<String> notes, List<String> unchecked) {
    notes.forEach(note -> LOG.log(System.Logger.Level.WARNING, where + ": " + note));
    for (String cause : unchecked) {
      if (strict) {
        throw new IllegalStateException(where + ": unchecked: " + cause);
      }
      LOG.log(System.Logger.Level.WARNING, where + ": unchecked: " + cause);
    }
  }
}
