"""What a course keeps: its folders, gradebook, attempts, outcomes and due times."""
