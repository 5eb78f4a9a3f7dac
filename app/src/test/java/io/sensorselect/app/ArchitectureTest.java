package io.sensorselect.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tables of modules and of packages in docs/architecture.md. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.sensorselect");
  private static final String OF_CORE =
      "io.sensorselect.core com.fasterxml.jackson org.apache.kafka.clients org.apache.kafka.common"
          + " org.slf4j";

  @ParameterizedTest
  @CsvSource({
    "core,       " + OF_CORE,
    "solver,     org.ejml org.ojalgo",
    "places,     io.sensorselect.core org.ejml org.locationtech.jts",
    "ingest,     "
        + OF_CORE
        + " io.javalin jakarta.servlet com.hivemq io.netty org.bouncycastle"
        + " org.apache.commons.compress org.dhatim.fastexcel.reader",
    "estimator,  " + OF_CORE + " io.sensorselect.places org.ejml org.apache.kafka.streams",
    "selector,   " + OF_CORE + " io.sensorselect.places io.sensorselect.solver",
    "dashboards, " + OF_CORE + " io.sensorselect.places  io.javalin jakarta.servlet"
  })
  void aModuleUsesOnlyWhatItMay(String module, String allowed) {
    String own = "io.sensorselect." + module;
    String[] packages =
        Stream.of((own + " java javax.net.ssl org.jspecify " + allowed).split(" "))
            .map(name -> name + "..")
            .toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage(own + "..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(packages)
        .check(PRODUCT);
  }

  @Test
  void theSolverDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("io.sensorselect.solver..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio.file..", "java.net..")
        .check(PRODUCT);
  }

  @Test
  void theEstimatorReadsNoClock() {
    noClasses()
        .that()
        .resideInAPackage("io.sensorselect.estimator..")
        .and()
        .doNotHaveSimpleName("TimeSlice")
        .should()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(PRODUCT);
  }

  @Test
  void oneClassAloneTouchesTheBroker() {
    noClasses()
        .that()
        .doNotHaveSimpleName("EmbeddedBroker")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("kafka..", "org.apache.kafka.metadata..", "org.apache.kafka.server..")
        .check(PRODUCT);
  }

  @Test
  void aPackageUsesOnlyThoseAboveItInTheManual() throws IOException {
    String manual = Files.readString(Repository.file("docs/architecture.md"));
    List<String> order =
        Pattern.compile("(?m)^\\| `([a-z.]+)` \\|")
            .matcher(manual.substring(manual.indexOf("## Packages")))
            .results()
            .map(row -> "io.sensorselect." + row.group(1))
            .toList();
    assertThat(PRODUCT.stream().map(JavaClass::getPackageName).distinct())
        .containsExactlyInAnyOrderElementsOf(order);
    for (JavaClass type : PRODUCT) {
      assertThat(type.getDirectDependenciesFromSelf())
          .extracting(use -> use.getTargetClass().getBaseComponentType().getPackageName())
          .filteredOn(order::contains)
          .as("the packages that %s uses", type.getName())
          .isSubsetOf(order.subList(0, order.indexOf(type.getPackageName()) + 1));
    }
  }
}
