package io.sigsift.ccnx1.packet;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Hierarchy;
import io.sigsift.bytes.NameNotation;
import io.sigsift.bytes.Text;
import java.io.ByteArrayOutputStream;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names as {@code ccnx:/example.org/file/5=%00}. A segment that is not generic has its type before
 * it, as a number, since implementations disagree on what the numbers mean.
 */
public final class Ccnx1Uri implements Hierarchy {
  public static final Ccnx1Uri NOTATION = new Ccnx1Uri();

  private static final String SCHEME = "ccnx:";
  private static final byte[] START = "ccnx:/".getBytes(US_ASCII);
  private static final Pattern TYPED =
      Pattern.compile("(0|[1-9][0-9]{0,4})=(?!\\.{0,2}$)(.*)", Pattern.DOTALL);

  private Ccnx1Uri() {}

  /**
   * The segments of a URI, whose scheme may be left out; or IllegalArgumentException with the
   * cause.
   */
  public static byte[] encode(String uri) {
    String path = NOTATION.pathOf(withScheme(uri));
    if (path == null) {
      throw new IllegalArgumentException("the name '" + uri + "' must start with / or ccnx:/");
    }
    ByteArrayOutputStream name = new ByteArrayOutputStream();
    try {
      for (String text :
          path.equals("/")
              ? new String[0]
              : path.substring(1).replaceFirst("/$", "").split("/", -1)) {
        name.writeBytes(NOTATION.encodeComponent(text));
      }
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("'" + uri + "' is not a name: " + e.getMessage(), e);
    }
    return name.toByteArray();
  }

  @Override
  public void append(byte[] bytes, int from, int to, Text out) {
    out.append(START);
    Element segment = new Element().over(bytes, from, to);
    for (boolean first = true; segment.next(); first = false) {
      if (!first) {
        out.append('/');
      }
      if (segment.type != Ccnx1Types.GENERIC_SEGMENT) {
        out.appendUnsigned(segment.type).append('=');
      }
      out.appendComponent(bytes, segment.from, segment.to);
    }
  }

  @Override
  public Components newCursor() {
    return new Components() {
      private final Element segment = new Element();

      @Override
      public void over(byte[] name, int start, int end) {
        segment.over(name, start, end);
      }

      @Override
      public boolean next() {
        boolean found = segment.next();
        type = segment.type;
        from = segment.from;
        to = segment.to;
        return found;
      }
    };
  }

  @Override
  public @Nullable String pathOf(String uri) {
    return uri.startsWith(SCHEME + "/") ? uri.substring(SCHEME.length()) : null;
  }

  /** Only what {@link #append} could have written has a type, so that no name has two spellings. */
  @Override
  public byte[] encodeComponent(String text) {
    Matcher typed = TYPED.matcher(text);
    int type = typed.matches() ? Integer.parseInt(typed.group(1)) : Ccnx1Types.GENERIC_SEGMENT;
    return type == Ccnx1Types.GENERIC_SEGMENT || type > Character.MAX_VALUE
        ? Element.encode(Ccnx1Types.GENERIC_SEGMENT, Text.parseComponent(text))
        : Element.encode(type, Text.parseComponent(typed.group(2)));
  }

  @Override
  public Predicate<String> under(String prefix) {
    return NameNotation.byComponents(withScheme(prefix));
  }

  @Override
  public Predicate<String> exactly(String wanted) {
    return withScheme(wanted)::equals;
  }

  private static String withScheme(String uri) {
    return uri.startsWith(SCHEME) ? uri : SCHEME + uri;
  }
}
