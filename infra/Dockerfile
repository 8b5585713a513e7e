# From the repository's root: docker build -f infra/Dockerfile -t episweep .
FROM node:22-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm run build

FROM node:22-slim
WORKDIR /opt/episweep
COPY --from=build /source/package.json ./package.json
COPY --from=build /source/dist ./dist
COPY --from=build /source/node_modules/piscina ./node_modules/piscina
COPY --from=build /source/node_modules/esbuild ./node_modules/esbuild
COPY --from=build /source/node_modules/@esbuild ./node_modules/@esbuild
COPY --from=build /source/node_modules/@e965 ./node_modules/@e965
USER 1000:1000
ENTRYPOINT ["node", "/opt/episweep/dist/episweep.js"]
