FROM node:22-bookworm-slim AS build
WORKDIR /opt/docs-audit
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

# Temporal's worker needs glibc and certificates, so this is not Alpine.
FROM node:22-bookworm-slim
# Debian drops a package's old version with each security update, so a pin would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates git git-lfs libnss-wrapper openssh-client \
  && rm -rf /var/lib/apt/lists/* \
  && git config --system --add safe.directory '*' \
  && printf '#!/bin/sh\nexec sh /opt/docs-audit/with-passwd.sh /usr/bin/ssh "$@"\n' > /usr/local/bin/ssh \
  && chmod +x /usr/local/bin/ssh \
  && ln -s /opt/docs-audit/dist/cli/main.js /usr/local/bin/docs-audit
WORKDIR /opt/docs-audit
COPY --from=build /opt/docs-audit/package.json ./
COPY --from=build /opt/docs-audit/node_modules node_modules
COPY --from=build /opt/docs-audit/dist dist
COPY --from=build /opt/docs-audit/prompts prompts
COPY --from=build /opt/docs-audit/schemas schemas
COPY --from=build /opt/docs-audit/templates templates
COPY docker/with-passwd.sh ./
# The same for every uid, so that keys are mounted in one place.
ENV HOME=/home/node
USER 1000:1000
WORKDIR /data
ENTRYPOINT ["docs-audit"]
CMD ["worker"]
