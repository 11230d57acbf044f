"""What `lathe --spark` submits. It serves the operations of src/spark/cluster.ts."""

from lathe_spark.server import main

if __name__ == "__main__":
    main()
