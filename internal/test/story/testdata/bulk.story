# Many at once: docs/reviews.md.

== A wrong column changes nothing, and the next file ends its review
set Scope department == "IT"
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..39,Pat,Roe#,p#@a.example,Technology,2020-01-06,
> 30 × account p#@a.example: Pat Roe#; of #
> 30 × review of #, bulk: delete p#@a.example
>   One read takes 30 people out of the scope, as a renamed department would.
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 30 × account p#@a.example: Pat Roe#; of #
roster
  10..39,Roe#,Pat,p#@a.example,IT,2020-01-06,
> 30 × account p#@a.example: Pat Roe#; of #
> 30 × review of #, bulk: change p#@a.example's first_name from "Pat" to "Roe#", last_name from "Roe#" to "Pat"
>   One read would change the name or address of 30 of 30 linked people, as shifted or swapped columns would.
roster
  10..39,Pat,Roe#,box#@a.example,IT,2020-01-06,
> 30 × account p#@a.example: Pat Roe#; of #
> 30 × review of #, bulk: change p#@a.example's email from "p#@a.example" to "box#@a.example"
>   One read would change the name or address of 30 of 30 linked people, as shifted or swapped columns would.
roster
  Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date,Status
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,,Terminated
> 30 × account p#@a.example: Pat Roe#; of #
> 30 × review of #, bulk: delete p#@a.example
>   One read would delete 30 of 30 linked accounts, and RemovalLimit is 25.
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 30 × account p#@a.example: Pat Roe#; of #

== An approved layoff is not held again, and an exception is remembered
set RemovalLimit 3
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..38,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
  39..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> 30 × account p#@a.example: Pat Roe#; of #
> account zoe@a.example: Zoe Weber; of 1
> 29 × review of #, bulk: delete p#@a.example
>   One read would delete 29 of 30 linked accounts, and RemovalLimit is 3.
reject 10
approve
settle
roster
  10..38,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
> 2 × account p#@a.example: Pat Roe#; of #
> account zoe@a.example: Zoe Weber; of 1
> 1 × finding on #: an operator rejected the removal

== Approving a renamed department deletes only the account that the scope granted
set Scope department == "IT"
account 11..15 old# Pat Roe# p#@a.example
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..15,Pat,Roe#,p#@a.example,Technology,2020-01-06,
  16..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
approve
> 5 × account old#: Pat Roe#, p#@a.example; of #
> 24 × account p#@a.example: Pat Roe#; of #
roster
  10..10,Pat,Roe#,p#@a.example,Technology,2020-01-06,
  11..11,Pat,Roe#,p#@a.example,Technology,2020-01-06,2027-03-03
  12..15,Pat,Roe#,p#@a.example,Technology,2020-01-06,
until 2027-03-04 00:00
> 4 × account old#: Pat Roe#, p#@a.example; of #
> 24 × account p#@a.example: Pat Roe#; of #

== An old file makes no account again until it is approved
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-15
roster
  10..10,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-08-31
  11..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 27 × account p#@a.example: Pat Roe#; of #
> 1 × review of #, bulk: make their account again, and record 2027-08-31 as their last day
>   One read brings back 3 past leavers with no newer hire date, as an old file would.
> 2 × review of #, bulk: make their account again
>   One read brings back 3 past leavers with no newer hire date, as an old file would.
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-15
> 27 × account p#@a.example: Pat Roe#; of #
roster
  10..10,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-08-31
  11..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
approve
> 3 × account p#@a.example: Pat Roe#; of #, made again
> 27 × account p#@a.example: Pat Roe#; of #
> 1 × due for #: offboard at 2027-09-01 00:00:00Z

== Rejecting another company's file rejects nothing in a correct one
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..19,Quinn,Ivanova#,q#@b.example,IT,2020-01-06,
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
reject
roster
  10..19,Quinn,Ivanova#,q#@b.example,IT,2020-01-06,
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> 10 × account p#@a.example: Pat Roe#; of #
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> 10 × account p#@a.example: Pat Roe#; of #
> account zoe@a.example: Zoe Weber; of 1

== Approving many leavers still checks who each one is
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..10,Pat,Roe30,p30@a.example,IT,2020-01-06,2027-02-26
  11..17,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
approve
> 23 × account p#@a.example: Pat Roe#; of #
> 1 × review of #, identity_change: delete p#@a.example
>   The offboard has this person's id, but the address of person 30.

== Leavers of today are one review, and go tonight
set RemovalLimit 3
set TimeZone Europe/Berlin
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-03-01
> 10 × account p#@a.example: Pat Roe#; of #
> 10 × review of #, bulk: delete p#@a.example
>   One read would delete 10 of 10 linked accounts, and RemovalLimit is 3.
approve
> 10 × account p#@a.example: Pat Roe#; of #
> 10 × due for #: offboard at 2027-03-01 23:00:00Z
until 2027-03-01 23:00
> no account

== Open notices do not make a bad file look mended
roster
  10..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..15,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
  16..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
  50..56,Old,Name,,IT,2015-01-05,2020-01-31
wait 1h
roster
  10..13,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
  14..39,Pat,Roe#,p#@a.example,IT,2020-01-06,
  50..56,Old,Name,,IT,2015-01-05,2020-01-31
> 30 × account p#@a.example: Pat Roe#; of #
> 4 × review of #, bulk: delete p#@a.example
>   One read would delete 6 of 30 linked accounts, which is over 10%.
> 7 × review of #, doubtful_record: take note; nothing changes until their record does
>   HR's record was skipped: the person has left, and has no address to find an account by.

== BulkPercent 100 leaves a layoff to the removal limit
set BulkPercent 100
set RemovalLimit 3
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
> 7 × account p#@a.example: Pat Roe#; of #
> 7 × review of #, removal_limit: delete p#@a.example

== Many changes that are approved are applied, and not asked about again
roster
  10..29,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..29,Pat,Roe#,pat#@b.example,IT,2020-01-06,
approve
> 20 × account p#@a.example: Pat Roe#, pat#@b.example; of #
