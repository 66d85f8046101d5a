package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.cli.command.ConfigFiles;
import io.sigsift.cli.terminal.Terminal;
import io.sigsift.offload.client.VerdictClient;
import io.sigsift.offload.serve.VerdictService;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Model.OptionSpec;

/** All that programs can rely on, as lines of text. */
final class Surface {
  private Surface() {}

  static List<String> lines() throws Exception {
    List<String> lines = new ArrayList<>();
    for (Class<?> member : List.of(Verifier.class, NdnSigner.class, VerdictClient.class)) {
      for (Class<?> type : classesBeside(member)) {
        signatures(type).forEach(signature -> lines.add("api " + signature));
      }
    }
    Stream.of(Verdict.values())
        .forEach(verdict -> lines.add("verdict " + verdict.code() + " " + verdict.number()));
    Stream.of(Reason.values())
        .forEach(reason -> lines.add("reason " + reason.code() + " " + reason.number()));
    Stream.of(Kind.values()).forEach(kind -> lines.add("kind " + kind.code()));
    Commands.commandLine(
            new Terminal(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false),
            ConfigFiles.of(),
            "")
        .getSubcommands()
        .forEach(
            (command, line) -> {
              for (OptionSpec option : line.getCommandSpec().options()) {
                String takes =
                    option.arity().max() == 0 ? "" : option.isMultiValue() ? " VALUE..." : " VALUE";
                Stream.of(option.names())
                    .forEach(
                        name ->
                            lines.add(
                                "flag "
                                    + command
                                    + " "
                                    + name
                                    + takes
                                    + (option.required() ? " required" : "")));
              }
            });
    lines.addAll(recordFields());
    lines.addAll(metrics());
    return lines.stream().distinct().sorted().toList();
  }

  private static List<Class<?>> classesBeside(Class<?> member)
      throws IOException, URISyntaxException, ClassNotFoundException {
    Path source = Path.of(member.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<Class<?>> types = new ArrayList<>();
    try (FileSystem jar = Files.isDirectory(source) ? null : FileSystems.newFileSystem(source);
        Stream<Path> files =
            Files.list(
                (jar == null ? source : jar.getPath("/"))
                    .resolve(member.getPackageName().replace('.', '/')))) {
      for (String file :
          files
              .map(path -> path.getFileName().toString())
              .filter(name -> name.endsWith(".class"))
              .toList()) {
        types.add(Class.forName(member.getPackageName() + "." + file.replace(".class", "")));
      }
    }
    return types.stream().filter(type -> Modifier.isPublic(type.getModifiers())).toList();
  }

  private static Stream<String> signatures(Class<?> type) {
    Stream<String> supertypes =
        Stream.of(type.getGenericInterfaces())
            .map(Type::getTypeName)
            .map(name -> type.getName() + " is " + name);
    Stream<String> members =
        Stream.<Member[]>of(
                type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
            .flatMap(Stream::of)
            .filter(member -> Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
            .map(
                member ->
                    member instanceof Field field
                        ? field.toGenericString()
                        : ((Executable) member).toGenericString().replace(" synchronized", ""));
    return Stream.of(Stream.of(type.toGenericString()), supertypes, members)
        .flatMap(lines -> lines);
  }

  /** Those that the samples bring out. A column also keeps its place. */
  private static List<String> recordFields() throws IOException {
    List<String> lines = new ArrayList<>();
    String[] columns =
        Call.of("verify", "--format", "csv", Call.ROOT)
            .out()
            .lines()
            .findFirst()
            .orElseThrow()
            .split(",");
    IntStream.range(0, columns.length)
        .forEach(i -> lines.add("column " + (i + 1) + " " + columns[i]));
    SigningKey key = SigningKey.fromSeed(KeyAlgorithm.P256, 1);
    Path trusted = Files.write(Files.createTempFile("key", ""), key.publicKey());
    Path envelope =
        Files.write(
            Files.createTempFile("envelope", ""), DsseSigner.of(key).envelope("a/b", new byte[1]));
    String records =
        Call.of("verify", "--format", "jsonl", "--trust", trusted, Call.TESTBED, envelope).out();
    Files.delete(trusted);
    Files.delete(envelope);
    Pattern.compile("[{,]\"(\\w+)\":(\"?)")
        .matcher(records)
        .results()
        .forEach(
            member ->
                lines.add(
                    "field "
                        + member.group(1)
                        + (member.group(2).isEmpty() ? " number" : " string")));
    return lines;
  }

  /** Each series without its value, from a service that has counted one of everything. */
  private static List<String> metrics() throws IOException {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    VerdictService service = new VerdictService(Verifier.builder().build(), 1);
    Closeable exporter = service.serveStatus(new InetSocketAddress("127.0.0.1", port));
    try (service;
        exporter) {
      for (boolean outcome : List.of(true, false)) {
        service.metrics().reloaded(outcome);
        service.metrics().fetched(outcome);
      }
      try (InputStream in =
          URI.create("http://127.0.0.1:" + port + "/metrics").toURL().openStream()) {
        return new String(in.readAllBytes(), UTF_8)
            .lines()
            .filter(line -> !line.startsWith("# HELP"))
            .map(line -> "metric " + line.replaceFirst("^# TYPE | [\\d.]+$", ""))
            .toList();
      }
    }
  }
}
