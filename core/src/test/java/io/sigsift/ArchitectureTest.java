package io.sigsift;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.sigsift");
  private static final String[] FORMATS = {
    "io.sigsift.ndn..", "io.sigsift.ccnx..", "io.sigsift.dsse.."
  };

  @Test
  void packagesHaveNoCycles() {
    slices().matching("io.sigsift.(*)..").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void onlyTheAssemblersKnowAFormat() {
    for (String format : FORMATS) {
      noClasses()
          .that()
          .resideOutsideOfPackages(
              format,
              "io.sigsift",
              "..pipeline..",
              "..sign..",
              "..keyfile..",
              "..policy..",
              "..explain..")
          .should()
          .dependOnClassesThat()
          .resideInAPackage(format)
          .check(CLASSES);
    }
  }

  @Test
  void readingKnowsNoCryptography() {
    noClasses()
        .that()
        .resideInAnyPackage("..capture..", "..link..", "..transport..", "..wire..", "..ledger..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..crypto..", "java.security..", "..trust..", "io.sigsift.cache..")
        .check(CLASSES);
  }

  @Test
  void cryptoKnowsNoPackets() {
    noClasses()
        .that()
        .resideInAPackage("io.sigsift.crypto..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.sigsift", "..packet..")
        .check(CLASSES);
  }
}
