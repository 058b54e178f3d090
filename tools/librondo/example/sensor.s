; Adds up the readings of a device at address 256, until one is negative.

; total -- total
sum: ['256 port@ minusp2 [drop] [+ sum] ifelse]

main: ['0 sum]
