<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sensorselect</groupId>
    <artifactId>sensor-select-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>sensor-select-selector</artifactId>
  <description>Decides when and what to solve, warm-starts it and publishes the answer.</description>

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
      <groupId>io.sensorselect</groupId>
      <artifactId>sensor-select-solver</artifactId>
    </dependency>
  </dependencies>
</project>
