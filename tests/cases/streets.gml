graph [ directed 1
node [ id 1 lon 9 lat 50 ]
node [ id 2 lon 9.0 lat 50.002 ]
edge [ source 1 target 2 length 4 ]
edge [ source 2 target 1 length 7.5 ]
]
