package io.sigsift.ndn.regex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An NDN regular expression, perhaps with the references that join its captures into a name. It
 * matches and captures as ndn-cxx does; see {@link RegexSearch}, whose exception it lets through.
 */
public final class NameRegex {
  private static final String ANYTHING = "<>*";
  private static final Pattern REFERENCE = Pattern.compile("\\\\(\\d{1,4})|<([^<>]*)>");

  /** A capture by its number, or else a fixed name. */
  private record Reference(int capture, @Nullable Name literal) {}

  private final List<Reference> references = new ArrayList<>();
  private final List<RegexParser.Capture> captures;
  private final int capturesFilled;

  /** With an open start, ndn-cxx tries the name's start, and then afresh the latest place first. */
  private final @Nullable RegexItem atStart;

  private final @Nullable RegexItem anywhere;

  /** What every match must take, in order. Most names fail on these, which needs no search. */
  private final List<RegexItem.Atom> required = new ArrayList<>();

  /** Throws IllegalArgumentException with the cause if it is broken or not supported. */
  public NameRegex(String source) {
    this(source, "");
  }

  /** The same with references such as {@code \2\1}. */
  public NameRegex(String source, String expansion) {
    Matcher reference = REFERENCE.matcher(expansion);
    for (int at = 0; at < expansion.length(); at = reference.end()) {
      if (!reference.region(at, expansion.length()).lookingAt()) {
        throw new IllegalArgumentException("'" + expansion.substring(at) + "' is no reference");
      }
      references.add(
          reference.group(1) != null
              ? new Reference(Integer.parseInt(reference.group(1)), null)
              : new Reference(0, Name.parse(reference.group(2))));
    }
    Set<Integer> wanted = references.stream().map(Reference::capture).collect(Collectors.toSet());
    String closed =
        source.endsWith("$") ? source.substring(0, source.length() - 1) : source + ANYTHING;
    boolean openStart = !closed.startsWith("^");
    RegexParser parser = new RegexParser(closed.substring(openStart ? 0 : 1), wanted);
    atStart = parser.parse();
    anywhere = openStart ? new RegexParser(ANYTHING + closed, wanted).parse() : null;
    captures = parser.captures;
    capturesFilled = wanted.isEmpty() ? 0 : Collections.max(wanted) + 1;
    if (capturesFilled > captures.size()) {
      throw new IllegalArgumentException(
          "'\\" + (capturesFilled - 1) + "' names no capture of the expression");
    }
    gatherRequired(atStart);
  }

  public boolean matches(PrintedName name) {
    return match(name) != null;
  }

  /** The name that the references make of a match; null if there is none. */
  public @Nullable Name expand(PrintedName name) {
    RegexSearch match = match(name);
    if (match == null) {
      return null;
    }
    TlvWriter joined = new TlvWriter();
    for (Reference reference : references) {
      Name literal = reference.literal();
      joined.addEncoded(
          literal != null ? literal.encoded() : captured(reference.capture(), name, match));
    }
    return Name.of(joined.toByteArray());
  }

  /** On such references ndn-cxx throws, whatever was matched. */
  public boolean endsInLiteral() {
    return !references.isEmpty() && references.get(references.size() - 1).literal() != null;
  }

  private byte[] captured(int number, PrintedName name, RegexSearch match) {
    if (number == 0) {
      return name.name.encoded();
    }
    RegexParser.Capture capture = captures.get(number);
    ComponentPattern pattern = capture.pattern();
    if (pattern == null || match.start(number) == match.end(number)) {
      return name.name.slice(match.start(number), match.end(number)).encoded();
    }
    String text = pattern.capture(name, match.start(number), capture.group());
    return TlvWriter.element(Types.GENERIC, Objects.requireNonNullElse(text, "").getBytes(UTF_8));
  }

  private @Nullable RegexSearch match(PrintedName name) {
    if (!holdsRequired(name)) {
      return null;
    }
    RegexSearch search = new RegexSearch(name, capturesFilled);
    if (search.matches(atStart)) {
      return search;
    }
    search = anywhere == null ? null : new RegexSearch(name, capturesFilled);
    return search != null && search.matches(anywhere) ? search : null;
  }

  private boolean holdsRequired(PrintedName name) {
    int found = 0;
    for (int index = 0; found < required.size() && index < name.size(); index++) {
      List<RegexItem.Member> set = requireNonNull(required.get(found).set());
      boolean holds = false;
      for (int i = 0; !holds && i < set.size(); i++) {
        holds = set.get(i).pattern().matches(name, index);
      }
      found += holds ? 1 : 0;
    }
    return found == required.size();
  }

  private void gatherRequired(@Nullable RegexItem first) {
    for (RegexItem item = first; item != null; item = item.next) {
      if (item.shortest > 0 && item.atom.set() == null) {
        gatherRequired(item.atom.body());
      } else if (item.shortest > 0 && !item.atom.negated()) {
        required.add(item.atom);
      }
    }
  }
}
