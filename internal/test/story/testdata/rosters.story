# What a row gives: docs/hr-sources.md.

== A first import adopts the right accounts, and removes only true leavers
set Scope department == "IT"
account zweber Zoe Weber Zoe@a.example
account 13..16 old# Pat Roe# p#@a.example
account successor Kim Early kim@a.example made=2027-03-01
roster
  Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date,Status
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,,Active
  2,Zeno,Weber,zoe@a.example,IT,2012-01-02,2019-03-29,Terminated
  9..9,Kim,Early,kim@a.example,IT,2013-01-07,2018-01-31,Terminated
  11..11,Pat,Roe#,p#@a.example,IT,2027-04-01,,Inactive
  12..13,Pat,Roe#,p#@a.example,Sales,2019-02-04,,Active
  14..14,Pat,Roe#,p#@a.example,IT,2020-01-06,,Leave
  15..15,Pat,Roe#,p#@a.example,IT,2014-01-06,2017-06-30,Terminated
  15..15,Pat,Roe#,p#@a.example,IT,2024-01-08,,Active
  16..19,Pat,Roe#,p#@a.example,Sales,2016-01-04,2022-05-31,Terminated
> 3 × account old#: Pat Roe#, p#@a.example; of #
> account successor: Kim Early, kim@a.example; unlinked
> account zweber: Zoe Weber, zoe@a.example; of 1
> 1 × due for #: onboard at 2027-04-01 00:00:00Z

== A row that is skipped reaches an operator once
set Scope department == "IT"
onboard 1 Zoe Weber zoe@a.example
settle
roster
  1,Zoe,Weber,,IT,soon,
  2,Ben,Kato,,IT,2020-01-06,2026-01-30
  3,Lee,Park,lee@a.example,it,2020-01-06,
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: take note; nothing changes until their record does
>   HR's record cannot be used: Hire Date: "soon" is not a date.
> review of 2, doubtful_record: take note; nothing changes until their record does
>   HR's record was skipped: the person has left, and has no address to find an account by.
> review of 3, doubtful_record: take note; nothing changes until their record does
>   The person gets no account. Their department is "it", and the Scope has "IT", which differs only in case, spacing or punctuation.
reject
roster
  3,Lee,Park,lee@a.example,it,2020-01-06,
  2,Ben,Kato,,IT,2020-01-06,2026-01-30
  1,Zoe,Weber,,IT,soon,
> account zoe@a.example: Zoe Weber; of 1

== Two current employees with one address get no account until it is mended
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Zeno,Weber,zoe@a.example,IT,2018-03-05,
> review of 1, doubtful_record: take note; nothing changes until their record does
>   HR's record was skipped: the person shares the address with person 2, so no account can be told to be theirs.
> review of 2, doubtful_record: take note; nothing changes until their record does
>   HR's record was skipped: the person shares the address with person 1, so no account can be told to be theirs.
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Zeno,Weber,zeno@a.example,IT,2018-03-05,
> account zeno@a.example: Zeno Weber; of 2
> account zoe@a.example: Zoe Weber; of 1

== Absence from a roster removes nobody
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
settle
roster
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1

== A file without end dates withdraws no scheduled leave
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-03-31
settle
roster
  Employee ID,First Name,Last Name,Work Email,Department,Hire Date
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-04-01 00:00:00Z
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1

== A roster that is read late does not outrank a later event
pause
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
wait 1m
offboard 1 zoe@a.example
again roster
resume
> no account

== A rehire outside the scope keeps an adopted account that is still there
set Scope department == "IT"
set RemovalDelayHours 48
account zweber Zoe Weber zoe@a.example
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-01-29
> account zweber: Zoe Weber, zoe@a.example; of 1
> due for 1: offboard at 2027-03-03 09:00:00Z
roster
  1,Zoe,Weber,zoe@a.example,Sales,2027-03-01,
wait 3d
> account zweber: Zoe Weber, zoe@a.example; of 1

== A status is understood by its first words
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date,Status
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,,Active - Remote
  10..10,Pat,Roe#,p#@a.example,IT,2020-01-06,,Paid leave (gardening)
  11..12,Pat,Roe#,p#@a.example,IT,2020-01-06,,Terminated - Voluntary
> account zoe@a.example: Zoe Weber; of 1

== A row that cannot be read opens no review for someone who is not linked
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,soon,
  3,Lee,Park,not an address,IT,2020-01-06,
> account zoe@a.example: Zoe Weber; of 1

== A status that only hints at a leave deletes nobody
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date,Status
  10..10,Pat,Roe#,p#@a.example,IT,2020-01-06,,Retired in June
  11..11,Pat,Roe#,p#@a.example,IT,2020-01-06,,Probation (six months)
  12..12,Pat,Roe#,p#@a.example,IT,2020-01-06,,Termination pending
> 3 × account p#@a.example: Pat Roe#; of #
> 1 × review of #, doubtful_record: take note; nothing changes until their record does
>   HR's record cannot be used: the status is "Retired in June", and no end date says whether they have left yet.
> 1 × review of #, doubtful_record: take note; nothing changes until their record does
>   HR's record cannot be used: the status is "Termination pending", and no end date says whether they have left yet.
