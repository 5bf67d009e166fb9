# Records that fall short of proving a leave: docs/hr-sources.md.

== Active with an end long past is a review, until the status agrees
hr
  1 Zoe Weber zoe@a.example status=active
read
hr
  1 Zoe Weber zoe@a.example status=active end=2027-02-12
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   The status is active, but the last day was 2027-02-12.
hr
  1 Zoe Weber zoe@a.example status=inactive end=2027-02-12
read 1
> no account

== Inactive with no word on why is a review, until HR says that it is a leave of absence
hr
  1 Zoe Weber zoe@a.example status=active
read
hr
  1 Zoe Weber zoe@a.example status=inactive is=unexplained
read 1
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR calls them inactive, with no end date and no word on why. That may be a leave of absence.
hr
  1 Zoe Weber zoe@a.example status=leave
read 1
> account zoe@a.example: Zoe Weber; of 1

== Garden leave ends access, and grants none
hr
  1 Zoe Weber zoe@a.example status=active
read
hr
  1 Zoe Weber zoe@a.example status=garden_leave end=2027-06-30
  2 Ben Kato ben@a.example status=garden_leave end=2027-06-30
read 1
> no account
read
> no account

== A last day of work without a termination is a review, but not on leave or a year later
hr
  1 Zoe Weber zoe@a.example status=active
  2 Ben Kato ben@a.example status=active
  3 Lee Park lee@a.example status=active
read
hr
  1 Zoe Weber zoe@a.example status=active worked=2027-02-19
  2 Ben Kato ben@a.example status=leave worked=2027-02-19
  3 Lee Park lee@a.example status=active worked=2025-06-30
read
> account ben@a.example: Ben Kato; of 2
> account lee@a.example: Lee Park; of 3
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   Their last day of work was 2027-02-19, but HR gives no termination, so they may be on a leave of absence.

== A last day of work long before the termination is a review, and the termination stays scheduled
hr
  1 Zoe Weber zoe@a.example status=active
read
hr
  1 Zoe Weber zoe@a.example status=active worked=2027-02-19 end=2027-05-31
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   Their last day of work was 2027-02-19, but their employment goes on until 2027-05-31, so they have either left early or are on a leave of absence.
> due for 1: offboard at 2027-06-01 00:00:00Z
reject
settle
read
until 2027-06-01 00:00
> no account

== A contract's end is a leave, and a termination outranks it
hr
  1 Zoe Weber zoe@a.example status=active contract=2027-03-31
  2 Ben Kato ben@a.example status=active contract=2027-03-31 end=2027-04-30
read
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-04-01 00:00:00Z
> due for 2: offboard at 2027-05-01 00:00:00Z

== An approved doubt deletes the account, and the same record does not bring it back
hr
  1 Zoe Weber zoe@a.example status=active
read
hr
  1 Zoe Weber zoe@a.example status=active end=2027-02-12
read
approve
wait 1d
read
> no account

== Inactive with a start well ahead is a review
hr
  1 Zoe Weber zoe@a.example status=active
read
hr
  1 Zoe Weber zoe@a.example status=inactive start=2027-04-01
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   One employment has ended, and the next starts on 2027-04-01. Until then they need no account, but a deletion loses its roles.

== A hire who may be a no-show gets no account until they are active
hr
  1 Zoe Weber zoe@a.example start=2027-02-26 end=2027-02-19 status=inactive
read
> review of 1, doubtful_record: take note; nothing changes until HR's record does
>   HR's record was skipped: the person waits for the status active, since an end just before the start may mean that they never came.
hr
  1 Zoe Weber zoe@a.example start=2027-02-26 end=2027-02-19 status=active
read
> account zoe@a.example: Zoe Weber; of 1
