# Two replicas behind nginx, on 127.0.0.1:8080: docker compose -f docker/compose.yaml up --build
name: snapround

services:
  snapround:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    deploy:
      replicas: 2
      resources:
        limits:
          # The daemon reads this limit, and lets its requests have half of it.
          memory: 2G
    # The daemon needs up to 25 s to finish its requests; the default is 10.
    stop_grace_period: 30s
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  proxy:
    image: nginx:stable
    user: "65534:65534"
    depends_on:
      snapround:
        condition: service_healthy
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]
    stop_grace_period: 30s
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
