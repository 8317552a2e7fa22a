"""What a run stores: one record for each job."""
