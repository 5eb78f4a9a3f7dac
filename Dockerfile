FROM maven:3.9.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2,sharing=locked \
    mvn --batch-mode --quiet -pl app -am -Dmaven.test.skip package

FROM eclipse-temurin:17.0.15_6-jre-noble
RUN useradd --uid 10001 --no-create-home sensor-select && install -d -o sensor-select /data
COPY --from=build /source/app/target/sensor-select.jar /opt/sensor-select.jar
USER 10001
WORKDIR /data
EXPOSE 8080
# The shell splits JAVA_OPTS into words, and then gives way to Java so that signals reach it.
ENTRYPOINT ["sh", "-fc", "exec java -XX:MaxRAMPercentage=70 -XX:+ExitOnOutOfMemoryError $JAVA_OPTS -cp /opt/sensor-select.jar${SENSOR_SELECT_CLASSPATH:+:$SENSOR_SELECT_CLASSPATH} io.sensorselect.app.Main \"$@\"", "sensor-select"]
CMD ["--help"]
