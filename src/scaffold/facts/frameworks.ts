import type { Package } from "../../code/packages/index.js";

/** By what they are for, the dependencies that shape a project. Any other is only listed. */
const ROLES = {
  "Web server": `express fastify koa hono @nestjs/core @hapi/hapi django flask fastapi starlette sanic rails sinatra
    laravel/framework slim/slim symfony/framework-bundle github.com/gin-gonic/gin github.com/labstack/echo
    github.com/go-chi/chi github.com/gofiber/fiber github.com/gorilla/mux axum actix-web rocket
    org.springframework.boot:spring-boot-starter-web org.springframework.boot:spring-boot-starter-webmvc`,
  "User interface": "react vue svelte next nuxt @angular/core solid-js preact lit @sveltejs/kit",
  Styling: "tailwindcss styled-components @emotion/react sass bootstrap @mui/material @chakra-ui/react",
  "Database access": `prisma @prisma/client drizzle-orm typeorm sequelize knex mongoose pg mysql2 sqlite3 better-sqlite3
    sqlalchemy sqlmodel alembic psycopg psycopg2 psycopg2-binary asyncpg activerecord sequel doctrine/orm gorm.io/gorm
    github.com/jackc/pgx github.com/lib/pq diesel sqlx sea-orm rusqlite microsoft.entityframeworkcore
    org.springframework.boot:spring-boot-starter-data-jpa`,
  "Background work": "bullmq celery sidekiq @temporalio/worker",
  "Command line": "commander yargs click typer thor symfony/console github.com/spf13/cobra github.com/urfave/cli clap",
  Tests: `vitest jest mocha ava tap @playwright/test cypress pytest rspec rspec-rails minitest phpunit/phpunit
    pestphp/pest github.com/stretchr/testify junit:junit org.junit.jupiter:junit-jupiter xunit nunit`,
  "Lint and format": "eslint prettier @biomejs/biome xo ruff black flake8 rubocop friendsofphp/php-cs-fixer",
  "Type checks": "typescript mypy pyright phpstan/phpstan vimeo/psalm",
  Build: "vite webpack rollup esbuild tsup turbo",
};

export interface Framework {
  role: keyof typeof ROLES;
  name: string;
  file: string;
  isExtra: boolean;
}

export function frameworksOf(packages: Package[]): Framework[] {
  return Object.entries(ROLES).flatMap(([role, list]) =>
    list.split(/\s+/).flatMap((wanted) => {
      const uses = packages.flatMap(({ file, dependencies }) =>
        dependencies
          .filter(({ name }) => name.toLowerCase().replace(/\/v\d+$/, "") === wanted)
          .map(({ name, isExtra }) => ({ role: role as Framework["role"], name, file, isExtra })),
      );
      return uses.find(({ isExtra }) => !isExtra) ?? uses[0] ?? [];
    }),
  );
}
