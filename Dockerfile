# test/tools/image.test.ts reads this file and runs its steps without Docker.
ARG NODE_IMAGE=node:24-trixie-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
# With scripts, npm would build before the source is here.
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build \
 && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
 && mkdir bin \
 && ln -s ../dist/cli/main.js bin/hw-exporter

FROM ${NODE_IMAGE}
# A volume that is mounted at /var/lib/hw-exporter, for state_dir, takes this folder's owner.
RUN apt-get update \
 && apt-get install -y --no-install-recommends ipmitool pci.ids \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -o 1000 -g 1000 /var/lib/hw-exporter
WORKDIR /opt/hw-exporter
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/package.json /build/deploy/healthcheck.mjs ./
COPY --from=build /build/testdata/machines testdata/machines
COPY --from=build /build/deploy/systemd deploy/systemd
COPY --from=build /build/monitoring monitoring
COPY --from=build /build/rules rules
COPY --from=build /build/dist dist
COPY --from=build /build/bin bin
ENV NODE_ENV=production PATH=/opt/hw-exporter/bin:$PATH
# In numbers, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 9105
HEALTHCHECK --start-period=30s --timeout=10s CMD ["node", "/opt/hw-exporter/healthcheck.mjs"]
ENTRYPOINT ["hw-exporter"]
CMD ["serve", "--config", "/etc/hw-exporter/config.yml"]
