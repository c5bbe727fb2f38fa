FROM python:3.11-slim

# For the labels of PNG, PDF and Word figures, in any script.
RUN apt-get update && apt-get install -y --no-install-recommends fonts-liberation fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /app
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY stratcore stratcore
COPY db db
COPY stratapp stratapp
RUN pip install --no-cache-dir --constraint constraints.txt ".[postgres]" \
    && useradd --create-home --uid 1000 stratify \
    && install -d -o stratify /data

USER stratify
WORKDIR /home/stratify
ENV STRATIFY_HOSTED=1 STRATIFY_DATABASE_URL=sqlite:////data/analyses.db STREAMLIT_SERVER_HEADLESS=true
VOLUME /data
EXPOSE 8501
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8501/_stcore/health', timeout=5)"]
CMD ["stratify", "--host", "0.0.0.0", "--port", "8501"]
