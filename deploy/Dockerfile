# Build from the repository's root: docker build -f deploy/Dockerfile -t gridwright .
FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY sdk sdk
COPY server server
RUN python -m venv /opt/gridwright \
    && /opt/gridwright/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim-bookworm
COPY --from=build /opt/gridwright /opt/gridwright
RUN useradd --uid 10001 --create-home gridwright && install -d -o gridwright /data
ENV PATH=/opt/gridwright/bin:$PATH \
    GRIDWRIGHT_LISTEN=0.0.0.0:50051 \
    GRIDWRIGHT_HTTP_LISTEN=0.0.0.0:9090 \
    GRIDWRIGHT_DATA_DIR=/data
USER 10001
WORKDIR /data
EXPOSE 50051 9090
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:9090/readyz', timeout=5)"]
ENTRYPOINT ["gridwright"]
CMD ["serve"]
