rondo_test(snapshot SOURCES test_snapshot.c LIBRARIES rondo_test_subject z)
