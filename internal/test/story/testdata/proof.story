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
> review of 1, doubtful_record: take note; nothing changes until their record does
>   HR's record was skipped: the person waits for the status active, since an end just before the start may mean that they never came.
hr
  1 Zoe Weber zoe@a.example start=2027-02-26 end=2027-02-19 status=active
read
> account zoe@a.example: Zoe Weber; of 1

== An old file does not delete a rehire
roster
  1,Anna,Berg,anna.berg@corp.example,IT,2027-02-22,
settle
roster
  1,Anna,Berg,anna.berg@corp.example,IT,2020-01-06,2027-01-31
> account anna.berg@corp.example: Anna Berg; of 1
> review of 1, doubtful_record: delete anna.berg@corp.example
>   HR gives 2027-01-31 as their last day, which is before the employment that it gave last began, so the record may be an old one or someone else's.

== An extension that cannot be read holds the old date, until it is mended
roster
  2,Ben,Cole,ben.cole@corp.example,IT,2020-01-06,2027-03-02
settle
roster
  2,Ben,Cole,ben.cole@corp.example,IT,2020-01-06,2027-31-06
wait 2d
> account ben.cole@corp.example: Ben Cole; of 2
> review of 2, doubtful_record: delete ben.cole@corp.example
>   HR gave this departure, but its latest record of them cannot be used, and may have moved or withdrawn it.
> review of 2, doubtful_record: take note; nothing changes until their record does
>   HR's record cannot be used: Termination Date: "2027-31-06" is not a date.
roster
  2,Ben,Cole,ben.cole@corp.example,IT,2020-01-06,2027-06-30
> account ben.cole@corp.example: Ben Cole; of 2
> due for 2: offboard at 2027-07-01 00:00:00Z

== Taking note of such a record does not prove the leave, and approving the deletion does
roster
  2,Ben,Cole,ben.cole@corp.example,IT,2020-01-06,2027-03-02
settle
roster
  2,Ben,Cole,ben.cole@corp.example,IT,2020-01-06,2027-31-06
approve 2
wait 2d
> account ben.cole@corp.example: Ben Cole; of 2
> review of 2, doubtful_record: delete ben.cole@corp.example
>   HR gave this departure, but its latest record of them cannot be used, and may have moved or withdrawn it.
approve 2
> no account

== A rehire that is booked months ahead does not hide the leave before it
roster
  1,Anna,Berg,anna.berg@corp.example,IT,2020-01-06,
  2,Ben,Cole,ben.cole@corp.example,IT,2020-01-06,
  3,Eva,Fox,eva.fox@corp.example,IT,2020-01-06,
settle
# Eva's contract goes on until her next begins.
roster
  1,Anna,Berg,anna.berg@corp.example,IT,2020-01-06,2027-02-01
  1,Anna,Berg,anna.berg@corp.example,IT,2027-09-01,
  2,Ben,Cole,ben.cole@corp.example,IT,2027-09-01,2027-02-01
  3,Eva,Fox,eva.fox@corp.example,IT,2020-01-06,2027-08-31
  3,Eva,Fox,eva.fox@corp.example,IT,2027-09-01,
> account anna.berg@corp.example: Anna Berg; of 1
> account ben.cole@corp.example: Ben Cole; of 2
> account eva.fox@corp.example: Eva Fox; of 3
> review of 1, doubtful_record: delete anna.berg@corp.example
>   One employment has ended, and the next starts on 2027-09-01. Until then they need no account, but a deletion loses its roles.
> review of 2, doubtful_record: delete ben.cole@corp.example
>   One employment has ended, and the next starts on 2027-09-01. Until then they need no account, but a deletion loses its roles.

== Rejecting one doubt answers no other, and no proof
roster
  1,Anna,Berg,anna.berg@corp.example,IT,2020-01-06,
settle
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Status
  1,Anna,Berg,anna.berg@corp.example,2020-01-06,2027-02-01,Active
reject 1
> account anna.berg@corp.example: Anna Berg; of 1
> finding on 1: an operator rejected the removal
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Status
  1,Anna,Berg,anna.berg@corp.example,2020-01-06,2027-02-01,Terminated
> no account

== A status that says that a contract has ended, or is yet to, is asked about
roster
  1,Anna,Berg,anna.berg@corp.example,IT,2020-01-06,
  2,Ben,Cole,ben.cole@corp.example,IT,2020-01-06,
settle
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Status
  1,Anna,Berg,anna.berg@corp.example,2020-01-06,,Contract ended
  2,Ben,Cole,ben.cole@corp.example,2020-01-06,,Terminated - Pending
  3..9,Pat,Roe#,p#@corp.example,2020-01-06,,Active
> account anna.berg@corp.example: Anna Berg; of 1
> account ben.cole@corp.example: Ben Cole; of 2
> 7 × account p#@corp.example: Pat Roe#; of #
> review of 1, doubtful_record: take note; nothing changes until their record does
>   HR's record cannot be used: the status is "Contract ended", and no end date says whether they have left yet.
> review of 2, doubtful_record: take note; nothing changes until their record does
>   HR's record cannot be used: the status is "Terminated - Pending", and no end date says whether they have left yet.

== A rehire's old end costs no review, whatever else happens to them
set Scope department == "IT"
account zoe Zoe Weber zoe@a.example
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-07-11,2018-01-01
wait 1h
# This was recorded before the read, and must not lose to it.
offboard 1 on=2027-04-01 ago=3h
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-07-11,2018-01-01
> account zoe: Zoe Weber, zoe@a.example; of 1
> due for 1: offboard at 2027-04-02 00:00:00Z
cancel 1
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,Sales,2020-07-11,2018-01-01
wait 1d
roster
  1,Zoe,Lind,zoe@a.example,Sales,2020-07-11,2018-01-01
> account zoe: Zoe Lind, zoe@a.example; of 1

== A rehire's mistyped year is not taken for their earlier leave
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-01
wait 400d
roster
  1,Zoe,Weber,zoe@a.example,IT,2028-04-01,
wait 400d
roster
  1,Zoe,Weber,zoe@a.example,IT,2028-04-01,2027-05-01
> account zoe@a.example: Zoe Weber; of 1, made again
> review of 1, doubtful_record: delete zoe@a.example
>   HR now gives 2027-05-01 as their last day, which is before their first day, 2028-04-01, so its year may be mistyped.

== Rejecting a leave that an unreadable record put in doubt does not reject another date
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-02
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-31-06
wait 5d
reject
> account zoe@a.example: Zoe Weber; of 1
> finding on 1: an operator rejected the removal
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-04
> no account

== A leaver whose two dates are swapped is not taken for a rehire
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2027-02-26,2015-07-11
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR now gives 2015-07-11 as their last day, which is before their first day, 2027-02-26, so its year may be mistyped.
