module example.com/monorepo/libs/greeting

go 1.26
