package io.sigsift.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.VerificationKey;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Reads NIST CAVP response files from the folder in the property {@code sigsift.vectors}. */
public final class Vectors {
  private Vectors() {}

  /** One map for each result, with the fields before it; the heading in brackets is "section". */
  public static List<Map<String, String>> read(String file) throws IOException {
    String folder = System.getProperty("sigsift.vectors", "");
    assumeTrue(!folder.isEmpty(), "no folder of vectors was given");
    List<Map<String, String>> vectors = new ArrayList<>();
    Map<String, String> fields = new HashMap<>();
    for (String line : Files.readAllLines(Path.of(folder, file), ISO_8859_1)) {
      if (line.startsWith("[")) {
        fields.put("section", line.strip().replaceAll("[\\[\\]]", ""));
      } else if (!line.startsWith("#") && line.contains(" = ")) {
        String[] parts = line.split(" = ", 2);
        fields.put(parts[0], parts[1].strip());
        if (parts[0].equals("Result")) {
          vectors.add(Map.copyOf(fields));
        }
      }
    }
    return vectors;
  }

  public static byte[] bytes(Map<String, String> vector, String field) {
    String hex = vector.get(field);
    return HexFormat.of().parseHex(hex.length() % 2 == 0 ? hex : "0" + hex);
  }

  public static BigInteger number(Map<String, String> vector, String field) {
    return new BigInteger(vector.get(field), 16);
  }

  public static boolean passes(Map<String, String> vector) {
    return vector.get("Result").startsWith("P");
  }

  public static VerificationKey ecKey(Curve curve, Map<String, String> vector)
      throws InvalidKeyException {
    int width = (curve.parameters().getOrder().bitLength() + 7) / 8;
    return VerificationKey.ec(
        curve,
        ByteBuffer.allocate(1 + 2 * width)
            .put((byte) 4)
            .put(Der.fixedWidth(number(vector, "Qx"), width))
            .put(Der.fixedWidth(number(vector, "Qy"), width))
            .array());
  }

  public static byte[] ecSignature(Map<String, String> vector) {
    return Der.encode(
        Der.SEQUENCE, Der.integer(number(vector, "R")), Der.integer(number(vector, "S")));
  }
}
