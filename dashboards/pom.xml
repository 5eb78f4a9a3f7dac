<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sensorselect</groupId>
    <artifactId>sensor-select-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>sensor-select-dashboards</artifactId>
  <description>The live page, the read API and the replay report.</description>

  <dependencies>
    <dependency>
      <groupId>io.sensorselect</groupId>
      <artifactId>sensor-select-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sensorselect</groupId>
      <artifactId>sensor-select-places</artifactId>
    </dependency>
    <dependency>
      <groupId>io.javalin</groupId>
      <artifactId>javalin</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.dataformat</groupId>
      <artifactId>jackson-dataformat-csv</artifactId>
    </dependency>
    <!-- Assets names this version too. The one bundled file needs none of D3's own dependencies. -->
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>d3</artifactId>
      <version>7.9.0</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
