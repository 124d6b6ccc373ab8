ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-25
ARG RUN_IMAGE=eclipse-temurin:25-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN mvn -q -B -Dquick -Dmaven.test.skip=true -pl service -am package

FROM ${RUN_IMAGE}
RUN groupadd --gid 10001 hoist \
    && useradd --no-log-init --uid 10001 --gid hoist --home-dir /data --no-create-home hoist \
    && install -d -o hoist -g hoist /data
COPY --from=build /src/service/target/hoist.jar /opt/hoist/hoist.jar
COPY service/ops/hoist service/ops/hoist-health /usr/local/bin/
# A number, so that an orchestrator can tell that it is not root.
USER 10001:10001
WORKDIR /data
# On this address the server starts only with HOIST_TOKEN or HOIST_NO_AUTH set.
ENV HOIST_HOST=0.0.0.0 HOIST_PORT=8080 HOIST_DATA=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["hoist-health"]
ENTRYPOINT ["hoist"]
CMD ["serve"]
