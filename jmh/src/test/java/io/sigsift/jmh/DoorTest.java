package io.sigsift.jmh;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

/** This module sees every front end but Spark's, which has a test of its own. */
class DoorTest {
  private static final String[] FRONT_ENDS = {
    "io.sigsift.cli..", "io.sigsift.offload..", "io.sigsift.datasets", "io.sigsift.jmh.."
  };
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("jmh_generated"))
          .importPackages(
              "io.sigsift.cli", "io.sigsift.offload", "io.sigsift.datasets", "io.sigsift.jmh");

  @Test
  void frontEndsUseTheApiAloneButForTheSingleStages() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.sigsift.jmh.stage")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("io.sigsift..")
                .and(not(resideInAnyPackage(FRONT_ENDS)))
                .and(not(resideInAnyPackage("io.sigsift", "io.sigsift.sign", "io.sigsift.wire"))))
        .check(CLASSES);
  }

  @Test
  void onlyThoseThatWritePacketsKnowTheWireFormats() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "io.sigsift.offload.guard",
            "io.sigsift.offload.relay",
            "io.sigsift.datasets",
            "io.sigsift.jmh..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.sigsift.wire")
        .check(CLASSES);
  }

  @Test
  void theirPackagesHaveNoCycles() {
    slices().matching("io.sigsift.(**)").should().beFreeOfCycles().check(CLASSES);
  }
}
