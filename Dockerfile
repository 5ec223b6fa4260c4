FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md constraints.txt ./
COPY bot bot
COPY locales locales
COPY strategies strategies
RUN pip wheel --no-deps --wheel-dir /wheels . \
    && python -m venv /opt/budgetpoll \
    && /opt/budgetpoll/bin/pip install --no-cache-dir --constraint constraints.txt /wheels/*.whl

FROM python:3.11-slim
COPY --from=build /opt/budgetpoll /opt/budgetpoll
RUN useradd --create-home --uid 10001 budgetpoll && install --directory --owner budgetpoll /data
ENV PATH=/opt/budgetpoll/bin:$PATH \
    BUDGETPOLL_DB=/data/budgetpoll.db \
    BUDGETPOLL_HOST=0.0.0.0
USER budgetpoll
WORKDIR /data
VOLUME /data
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["budgetpoll", "health"]
ENTRYPOINT ["budgetpoll"]
CMD ["run"]
