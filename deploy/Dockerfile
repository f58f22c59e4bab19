# From the root of the checkout: docker build -f deploy/Dockerfile -t nathist .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
COPY examples examples
RUN dotnet publish src/Client -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
ENV PATH="/app:${PATH}"

# The base image's unprivileged user, by number so that Kubernetes can verify it.
USER 1654

# Silos, clients and the dashboard.
EXPOSE 11111 11112 8080
ENTRYPOINT ["nathist"]
