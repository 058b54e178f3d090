rondo_test(snapshot SOURCES test_snapshot.c LIBRARIES rondo_test_subject z)
rondo_test(snapshot_input SOURCES test_input.c)
