package io.sigsift.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.sign.SigningKey;
import java.io.Console;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The passphrase of private keys. It is never an argument, which other users could read. */
final class Passphrase {
  private static final String VARIABLE = "SIGSIFT_PASSPHRASE";

  @Option(
      names = "--passphrase-file",
      paramLabel = "FILE",
      converter = Values.File.class,
      description =
          "Its first line is the passphrase of a SafeBag or encrypted key. Default: "
              + VARIABLE
              + ", or a question.")
  @Nullable Path file;

  private @Nullable String given;

  SigningKey read(Path key) throws IOException {
    return SigningKey.read(key, () -> get("the passphrase for " + key, false));
  }

  /** One to lock a key with, which a person types twice. */
  char[] toLock(String what) {
    char[] passphrase = get("the passphrase for " + what, true);
    if (passphrase.length == 0) {
      throw new IllegalArgumentException("the passphrase is empty, and ndnsec takes no such one");
    }
    return passphrase;
  }

  @SuppressWarnings("SystemConsoleNull") // Java 17 and 25 give none without a terminal.
  private char[] get(String question, boolean twice) {
    if (given == null) {
      given = file != null ? firstLine(file) : System.getenv(VARIABLE);
    }
    if (given != null) {
      return given.toCharArray();
    }
    Console console = System.console();
    char[] typed = console == null ? null : console.readPassword("Type %s: ", question);
    if (typed == null) {
      throw new IllegalArgumentException(
          question + " is needed; give it with --passphrase-file FILE, or in " + VARIABLE);
    }
    if (twice && !Arrays.equals(typed, requireNonNull(console).readPassword("The same again: "))) {
      throw new IllegalArgumentException("the two passphrases differ");
    }
    return typed;
  }

  private static String firstLine(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(1 << 16), UTF_8)
          .replace("\ufeff", "")
          .lines()
          .findFirst()
          .orElse("");
    } catch (IOException e) {
      IOException named = OutputFile.failure(file, e);
      throw new UncheckedIOException(named.getMessage(), named);
    }
  }
}
