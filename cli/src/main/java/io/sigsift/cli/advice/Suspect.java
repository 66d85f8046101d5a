package io.sigsift.cli.advice;

import io.sigsift.Content;
import io.sigsift.Kind;
import io.sigsift.Result;
import io.sigsift.Verdict;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A failing NDN record, with its name in components. */
final class Suspect {
  private static final int STATE_VECTOR = 201;
  private static final int ENTRY = 202;
  private static final int NAME = 7;
  private static final int TWO_BYTES = 253;

  private final Result result;

  private final List<String> components;

  Suspect(Result result, String name) {
    this.result = result;

    this.components = List.of(name.substring(1).split("/", -1));
  }

  /** Whether {@link #holdsStateVector} may be asked, which needs the packet. */
  static boolean needsContent(Result result) {
    return result.depth() > 0 || result.kind() == Kind.NDN_INTEREST;
  }

  int size() {
    return components.size();
  }

  boolean is(int index, String... choices) {
    return index >= 0 && index < size() && Arrays.asList(choices).contains(components.get(index));
  }

  boolean startsWith(int index, String text) {
    return index < size() && components.get(index).startsWith(text);
  }

  boolean isNumber(int index) {
    String digits =
        components.get(index).substring(startsWith(index, "seq=") ? "seq=".length() : 0);
    return digits.chars().allMatch(Character::isDigit);
  }

  /** Where a run of components first starts, or -1. */
  int find(String... run) {
    return Collections.indexOfSubList(components, Arrays.asList(run));
  }

  String path(int from, int to) {
    return from == to ? "" : "/" + String.join("/", components.subList(from, to));
  }

  boolean isData() {
    return result.kind() == Kind.NDN_DATA;
  }

  boolean isKeyless() {
    return result.verdict() != Verdict.UNTRUSTED;
  }

  boolean isSignedUnder(String prefix) {
    return !isKeyless() && result.key().orElse("").startsWith(prefix + "/");
  }

  /** ndnd's routers sign with a key of their own, or in its insecure mode with none. */
  boolean isByRouter(String router) {
    return isKeyless() || isSignedUnder(router + "/32=DV/KEY");
  }

  boolean isInItsGroupsInterest() {
    String carrier = result.carrier().orElse("");
    int groupEnd = carrier.indexOf("/32=svs/v=3/params-sha256=");
    return groupEnd > 0 && path(0, size()).startsWith(carrier.substring(0, groupEnd + 1));
  }

  boolean isInInterest(String interest) {
    return result.carrier().orElse("").startsWith(interest + "/params-sha256=");
  }

  /** One or more entries, each of a member's name and then its numbers. */
  boolean holdsStateVector() {
    ByteBuffer vector =
        valueOf(
            ByteBuffer.wrap(result.content().map(Content::bytes).orElse(new byte[0])),
            STATE_VECTOR);
    if (vector == null) {
      return false;
    }
    do {
      ByteBuffer entry = valueOf(vector, ENTRY);
      if (entry == null || valueOf(entry, NAME) == null || !entry.hasRemaining()) {
        return false;
      }
    } while (vector.hasRemaining());
    return true;
  }

  /** Steps over the next element, if it is whole and has this type. */
  private static @Nullable ByteBuffer valueOf(ByteBuffer in, int type) {
    if (in.remaining() < 2 || (in.get() & 0xff) != type) {
      return null;
    }
    int first = in.get() & 0xff;
    int length =
        first < TWO_BYTES ? first : first == TWO_BYTES && in.remaining() >= 2 ? in.getChar() : -1;
    if (length < 0 || length > in.remaining()) {
      return null;
    }
    in.position(in.position() + length);
    return in.slice(in.position() - length, length);
  }
}
