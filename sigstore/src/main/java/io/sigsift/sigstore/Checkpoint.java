package io.sigsift.sigstore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.keyless.Signatures;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * A log's signed note on its tree: lines with the origin, the size and the root hash, an empty
 * line, and a line for each signer. Witnesses' lines are passed over.
 */
final class Checkpoint {
  private static final String SIGNER = "\u2014 ";
  private static final int HINT_BYTES = 4;

  private Checkpoint() {}

  static void verify(InclusionProof proof, Log log, Signatures signatures) throws Refusal {
    String note = proof.checkpoint();
    int end = note.indexOf("\n\n") + 1;
    String[] lines = note.substring(0, end).split("\n", 4);
    require(
        lines.length == 4,
        note.isEmpty() ? "there is none" : "it is not three lines and an empty one");
    require(
        lines[1].equals(Long.toString(proof.treeSize()))
            && Arrays.equals(decode(lines[2]), proof.rootHash()),
        "it is of another tree than the proof");
    byte[] signature = null;
    // A line counts only with its line feed.
    for (int at = end + 1, next = note.indexOf('\n', at);
        next >= 0 && signature == null;
        at = next + 1, next = note.indexOf('\n', at)) {
      signature = signatureOf(log, lines[0], note.substring(at, next));
    }
    require(signature != null, "it has no line of the entry's log");
    require(
        log.signed(note.substring(0, end).getBytes(UTF_8), requireNonNull(signature), signatures),
        "the log's signature does not match");
  }

  /** Null unless the line has the log's name and the start of its id. */
  private static byte @Nullable [] signatureOf(Log log, String origin, String line) {
    String[] words =
        line.startsWith(SIGNER) ? line.substring(SIGNER.length()).split(" ", 3) : new String[0];
    if (words.length != 2
        || words[0].isEmpty()
        || !(log.url().contains(words[0]) || (origin + " ").startsWith(words[0] + " "))) {
      return null;
    }
    byte[] value = decode(words[1]);
    return value.length > HINT_BYTES
            && log.id().length >= HINT_BYTES
            && Arrays.equals(value, 0, HINT_BYTES, log.id(), 0, HINT_BYTES)
        ? Arrays.copyOfRange(value, HINT_BYTES, value.length)
        : null;
  }

  private static byte[] decode(String base64) {
    try {
      return Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException e) {
      return new byte[0];
    }
  }

  private static void require(boolean holds, String otherwise) throws Refusal {
    Refusal.unless(holds, Reason.BAD_CHECKPOINT, otherwise);
  }
}
