FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/duewindow \
    DUEWINDOW_DATA_DIR=/data \
    DUEWINDOW_HOST=0.0.0.0

RUN useradd --uid 10001 --create-home duewindow \
    && install -d -o duewindow -g duewindow -m 700 /data /var/cache/duewindow

COPY pyproject.toml README.md /src/
COPY app /src/app
COPY duewindow /src/duewindow
COPY examples /src/examples
COPY worker /src/worker
RUN pip install --no-cache-dir /src && rm -r /src

USER 10001
WORKDIR /home/duewindow

# The cache stays writable: on a processor unlike the builder's, the kernels compile once more.
RUN python -c "from duewindow.solving import warm_up; warm_up()"

EXPOSE 8000
ENTRYPOINT ["duewindow"]
CMD ["serve"]
