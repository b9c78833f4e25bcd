package minplus

var ReserveOnHost = reserve
