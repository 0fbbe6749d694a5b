module example.com/monorepo/services/api

go 1.27

require example.com/monorepo/libs/greeting v0.0.0

replace example.com/monorepo/libs/greeting => ../../libs/greeting
