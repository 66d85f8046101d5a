package io.sigsift.keyfile;

import io.sigsift.capture.Failures;
import io.sigsift.capture.InputSource;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.keyless.Keyless;
import io.sigsift.option.Material;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.site.Scope;
import io.sigsift.site.Site;
import io.sigsift.site.SiteOptions;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.AnchorSink;
import io.sigsift.wire.Name;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the trust options into anchors. */
public final class AnchorFiles implements AnchorSink {
  public static final Setting<Material> TRUST =
      Setting.<Material>ofFiles(
              "trust",
              "[NAME=]PATH",
              Material::parse,
              "A key, certificate or Sigstore trusted root to trust, or a folder of them. NAME="
                  + " binds a bare key to an NDN key name, or picks an identity from ndnsec's"
                  + " pib.db.")
          .taking(Setting.Arity.MANY);

  public static final Setting<Material> HMAC =
      Setting.<Material>ofFiles(
              "hmac",
              "NAME=PATH",
              AnchorFiles::parseSecret,
              "The shared secret (the file's raw bytes) for an HMAC key name.")
          .taking(Setting.Arity.MANY);

  private final List<Anchor> anchors;
  private final List<Keyless.RootFile> roots = new ArrayList<>();
  private final int group;
  private final Instant now;
  private final Consumer<String> warnings;

  public AnchorFiles(Instant now, Consumer<String> warnings) {
    this(new ArrayList<>(), Scope.TRUSTED_EVERYWHERE, now, warnings);
  }

  private AnchorFiles(List<Anchor> anchors, int group, Instant now, Consumer<String> warnings) {
    this.anchors = anchors;
    this.group = group;
    this.now = now;
    this.warnings = warnings;
  }

  public List<Anchor> anchors() {
    return List.copyOf(anchors);
  }

  public List<Keyless.RootFile> roots() {
    return List.copyOf(roots);
  }

  /** Adds the keys and secrets that the options give. */
  public void read(Settings settings, Site site) throws IOException {
    settings.forEach(TRUST, keys -> trust(keys, keys.keyName() == null));
    settings.forEach(HMAC, this::trustSecret);
    Set<Integer> read = new HashSet<>();
    settings.forEach(
        SiteOptions.TRUST_FOR,
        rule -> {
          int own = site.groupOfTrusted(rule.value());
          if (read.add(own)) {
            inGroup(own).trust(rule.value(), false);
          }
        });
    settings.forEach(
        SiteOptions.DISTRUST, keys -> inGroup(site.groupOfDistrusted(keys)).distrust(keys));
  }

  @Override
  public AnchorFiles inGroup(int other) {
    return new AnchorFiles(anchors, other, now, warnings);
  }

  @Override
  public void trustFile(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + ": a folder, where a file is needed");
    }
    trust(Material.at(file), false);
  }

  @Override
  public void trustQuoted(byte[] keys, String source, Consumer<String> fileWarnings)
      throws IOException {
    KeyFile.parse(keys, source, fileWarnings).forEach(anchor -> add(null, anchor));
  }

  @Override
  public void trustFilesOf(Path folder) throws IOException {
    int before = anchors.size();
    try (Stream<Path> entries = Files.list(folder)) {
      add(
          null,
          InputSource.expand(entries.filter(Files::isRegularFile).sorted().toList()),
          true,
          false);
    } catch (NoSuchFileException | NotDirectoryException e) {
      throw new IOException(folder + ": there is no such folder", e);
    }
    if (anchors.size() == before) {
      warnings.accept(folder + ": the folder itself holds no key or certificate");
    }
  }

  private void add(
      @Nullable String keyName, List<InputSource> files, boolean folder, boolean takesRoots)
      throws IOException {
    for (InputSource input : files) {
      try {
        byte[] bytes = Material.read(input);
        byte[] json = takesRoots ? KeyFile.asTrustedRoots(bytes) : null;
        if (json != null) {
          roots.add(new Keyless.RootFile(input.label(), json));
          continue;
        }
        boolean pib = Pib.isOne(bytes);
        KeyFile.parse(
                pib ? Pib.read(bytes, input.path()).certificatesOf(keyName) : bytes,
                input.label(),
                warnings)
            .forEach(anchor -> add(pib ? null : keyName, anchor));
      } catch (IOException e) {
        if (!folder || e instanceof AccessDeniedException) {
          throw Failures.in(input.label(), e);
        }
        if (!KeyFile.isOfNdnsec(input.label())) {
          warnings.accept(input.label() + " is ignored: " + Failures.describe(e));
        }
      }
    }
  }

  /** In a folder, files that hold no key earn only a warning. */
  private void trust(Material keys, boolean takesRoots) throws IOException {
    int before = anchors.size();
    int rootsBefore = roots.size();
    add(keys.keyName(), keys.sources(), keys.isFolder(), takesRoots);
    if (keys.isKeyOnly()) {
      anchors.subList(before, anchors.size()).replaceAll(Anchor::asPlainKey);
    }
    if (anchors.size() == before && roots.size() == rootsBefore) {
      throw new IOException(keys.label() + ": the folder holds no key or certificate");
    }
  }

  /**
   * A key that is passed over here would stay trusted, so whatever cannot be read is an error. A
   * folder may be empty, as one for revoked keys is until the first is lost.
   */
  private void distrust(Material keys) throws IOException {
    List<String> doubts = new ArrayList<>();
    List<InputSource> files =
        keys.sources().stream()
            .filter(file -> !keys.isFolder() || !new File(file.label()).getName().startsWith("."))
            .toList();
    new AnchorFiles(anchors, group, now, doubts::add).add(null, files, false, false);
    if (!doubts.isEmpty()) {
      throw new IOException(doubts.get(0));
    }
  }

  private void trustSecret(Material secret) throws IOException {
    try {
      add(secret.keyName(), Anchor.bare(VerificationKey.hmac(secret.read()), secret.label()));
    } catch (IOException | InvalidKeyException e) {
      throw Failures.in(secret.label(), e);
    }
  }

  private static Material parseSecret(String text, Path folder) {
    Material secret = Material.parse(text, folder);
    if (secret.keyName() == null) {
      throw new IllegalArgumentException("--hmac takes NAME=PATH, but '" + text + "' names no key");
    }
    return secret;
  }

  private void add(@Nullable String keyName, Anchor read) {
    Anchor anchor = read.inGroup(group);
    Instant notAfter = anchor.notAfter();
    if (notAfter != null && notAfter.isBefore(now) && !anchor.isOnlyKnown()) {
      warnings.accept(
          anchor.source()
              + ": its certificate expired on "
              + notAfter
              + "; the key is trusted as given");
    }
    if (anchor.key().type() == KeyType.UNSUPPORTED && !anchor.isOnlyKnown()) {
      warnings.accept(
          anchor.source()
              + ": the key's algorithm, curve or size is not supported, so it verifies nothing");
    }
    if (keyName == null) {
      anchors.add(anchor);
      return;
    }
    Name name = Name.parse(keyName);
    Anchor named = named(anchor, name);
    boolean same = Objects.equals(named.keyName(), anchor.keyName());
    if (!same
        || (named.certificateName() != null
            && !named.certificateName().equals(anchor.certificateName()))) {
      anchors.add(named);
    }
    if (anchor.keyName() != null) {
      anchors.add(anchor);
    }
  }

  /** The name may be a certificate's, and a locator that gives just its key's must find it too. */
  static Anchor named(Anchor anchor, Name name) {
    return name.hasKeyMarker(4) && !name.hasKeyMarker(2)
        ? anchor.named(name.withoutLast(2).toBytes(), name.toBytes())
        : anchor.named(name.toBytes(), null);
  }
}
