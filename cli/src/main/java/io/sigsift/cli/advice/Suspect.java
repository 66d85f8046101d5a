package io.sigsift.cli.advice;

import io.sigsift.Content;
import io.sigsift.Kind;
import io.sigsift.Result;
import io.sigsift.Verdict;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** A failing NDN record, with its name in components. */
final class Suspect {
  /** A StateVector, plain or compressed. */
  private static final Set<Integer> STATE_VECTOR_TYPES = Set.of(201, 211);

  private final Result result;
  private final String name;
  private final List<String> components;

  Suspect(Result result, String name) {
    this.result = result;
    this.name = name;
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

  boolean isInItsOwnInterest() {
    return result.carrier().orElse("").startsWith(name + "/params-sha256=");
  }

  boolean holdsStateVector() {
    byte[] bytes = result.content().map(Content::bytes).orElse(new byte[0]);
    return bytes.length > 1 && STATE_VECTOR_TYPES.contains(bytes[0] & 0xff);
  }
}
